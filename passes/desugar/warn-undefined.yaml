name: warn-undefined
about: Report each global that nothing defines.
from: surface
plugin: warn-undefined
examples:
  - in: (app lenght x)
    out: (app lenght x)
