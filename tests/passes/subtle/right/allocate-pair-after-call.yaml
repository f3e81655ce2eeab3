format: 2
name: allocate-pair-after-call
about: "Allocate a pair and fill it in, only once both operands have returned."
from: core
rules: |
  (prim cons ?a (app ?g ?x ...)) => (let ((a ?a) (d (app ?g ?x ...))) (let ((p (prim cons d d))) (begin (prim set-car! p a) p)))
