name: car-of-cons
about: Wrong on purpose; it drops the effects of the other half.
from: core
rules: |
  (prim car (prim cons ?a ?b)) => ?a
