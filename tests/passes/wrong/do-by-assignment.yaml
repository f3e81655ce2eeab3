name: do-by-assignment
about: Wrong on purpose; each round has a variable of its own.
from: surface
rules: |
  (do ((?x ?i ?s)) ?t ?r ?b) => (let ((?x ?i)) (named-let lp () (if ?t ?r (begin ?b (set! ?x ?s) (app lp)))))
