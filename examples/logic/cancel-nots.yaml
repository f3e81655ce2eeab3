name: cancel-nots
about: Drop two inverters in a row.
from: formulas
after: [lower-and-or]
rules: |
  (not (not ?a)) => ?a
examples:
  - in: (output o (not (not a)))
    out: (output o a)
