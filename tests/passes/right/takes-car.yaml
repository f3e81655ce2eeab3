name: takes-car
about: Skips a pair, and keeps the effects of both halves.
from: core
rules: |
  (prim car (prim cons ?a ?b)) => (let ((a ?a) (b ?b)) a)
