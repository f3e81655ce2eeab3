name: to-gates
about: Build `not` and `xor` from gates.
from: formulas
to: gates
rules: |
  (not ?a:var) => (nand ?a ?a)
  (not ?a) => (wire w ?a (nand w w))
  (xor ?a ?b) => (wire a ?a (wire b ?b (wire n (nand a b) (nand (nand a n) (nand b n)))))
