format: 2
name: negate-difference
about: "Negate a difference by swapping its operands; wrong for equal floats, where -0.0 becomes 0.0."
from: core
rules: |
  (prim - (prim - ?a ?b)) => (let ((a ?a) (b ?b)) (prim - b a))
