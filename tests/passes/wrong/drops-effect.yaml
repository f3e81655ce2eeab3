name: drops-effect
about: Wrong on purpose; it drops an effect from a sequence.
from: core
rules: |
  (begin ?first ?rest ... ?last) => (begin ?rest ... ?last)
