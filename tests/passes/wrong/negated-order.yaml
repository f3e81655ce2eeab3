name: negated-order
about: Wrong on purpose; it is wrong for NaN.
from: core
rules: |
  (prim not (prim < ?a ?b)) => (prim >= ?a ?b)
