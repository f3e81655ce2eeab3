name: swaps-in-order
about: Turns a comparison round, and keeps the order of effects.
from: core
rules: |
  (prim > ?a ?b) => (let ((a ?a) (b ?b)) (prim < b a))
