name: clobbers-register
about: Wrong on purpose; it uses a live register as scratch.
from: allocated
rules: |
  (set (r ?n) (prim + ?a ?b)) => (begin (set (r 2) (prim + ?a ?b)) (set (r ?n) (r 2)))
