format: 2
name: wind-keeps-first-value
about: "Have the body of a dynamic-wind pass its result through a one-parameter receiver; wrong when it returns zero or several values."
from: core
rules: |
  (prim dynamic-wind ?in:lambda (lambda () (app ?g ?x ...)) ?out:lambda)
    => (prim dynamic-wind ?in (lambda () (prim call-with-values (lambda () (app ?g ?x ...)) (lambda (v . more) v))) ?out)
