name: rereads-car
about: Wrong on purpose; the pair may change in between.
from: core
needs: [locals-unassigned]
rules: |
  (let ((?x (prim car ?p:local))) (begin ?e ?x)) when (not (free-in? ?x ?e)) => (begin (prim car ?p) ?e (prim car ?p))
