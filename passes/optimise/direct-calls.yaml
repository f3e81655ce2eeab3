name: direct-calls
about: Call a constant global's procedure by its label.
from: hoisted
introduces: [call]
plugin: direct-calls
examples:
  - in: |
      (d "" f 0 (closure 0 () p))
      (p "" #f 0 (app (var glo f)))
    out: |
      (d "" f 0 (closure 0 () p))
      (p "" #f 0 (call p))
