name: lower-and-or
about: Spell `and` and `or` with `nand` and `not`.
from: formulas
removes: [and, or]
rules: |
  (and ?a ?b) => (not (nand ?a ?b))
  (or ?a ?b) => (nand (not ?a) (not ?b))
