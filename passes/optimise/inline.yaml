name: inline
about: Replace a call by the procedure's body, if that is small or this is its only call.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
introduces: [let]
options:
  size:
    default: 30
    about: The most nodes in a body that is copied.
plugin: inline
examples:
  - in: (let ((f (lambda (x) (prim car x)))) (app f a))
    out: (let ((x a)) (prim car x))
  - in: |
      (app f a)
      (define "a.scm" f (lambda (x) x))
      (app f b)
    out: |
      (app f a)
      (define "a.scm" f (lambda (x) x))
      (let ((x b)) x)
