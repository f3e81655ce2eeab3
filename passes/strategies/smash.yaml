name: smash
about: Merge directly nested lambdas, in a program where every call is curried.
from: core
plugin: smash
examples:
  - in: (prim %curried (lambda (a) (lambda (b) a)) x)
    out: (prim %curried (lambda (a b) a) x)
  - in: (app (lambda (a) (lambda (b) a)) x)
    out: (app (lambda (a) (lambda (b) a)) x)
