format: 2
name: flat-car-past-set-cdr
about: "Reuse a car across a set-cdr!, which cannot change it even if both registers hold one pair."
from: flat
rules: |
  (?name ?info ?defines ?arity ?before ... (set (r ?a) (prim car (r ?p))) (do (prim set-cdr! ?q ?v)) (set (r ?b) (prim car (r ?p))) ?after ...)
    when {not {= ?a ?p}}
    => (?name ?info ?defines ?arity ?before ... (set (r ?a) (prim car (r ?p))) (do (prim set-cdr! ?q ?v)) (set (r ?b) (r ?a)) ?after ...)
