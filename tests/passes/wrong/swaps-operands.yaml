name: swaps-operands
about: Wrong on purpose; it reorders effects.
from: core
rules: |
  (prim > ?a ?b) => (prim < ?b ?a)
