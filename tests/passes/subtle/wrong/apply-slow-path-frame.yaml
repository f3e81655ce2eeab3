format: 2
name: apply-slow-path-frame
about: "Give apply a fast path for an empty list, and pass the slow path's result through values; wrong because the slow path is then no tail call."
from: core
rules: |
  (prim apply ?f ?a ?l)
    => (let ((f ?f) (a ?a) (l ?l)) (if (prim null? l) (app f a) (prim values (prim apply f a l))))
