name: lift-known
about: Move local procedures that need no closure to the top level.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
introduces: [define]
options:
  arguments:
    default: 4
    about: The most free variables that become arguments.
plugin: lift-known
examples:
  - in: |
      (define "a.scm" g (lambda (y) (let ((f (lambda (x) (prim + x y)))) (app f (app f y)))))
    out: |
      (define "a.scm" f@lifted1 (lambda (x y) (prim + x y)))
      (define "a.scm" g (lambda (y) (app f@lifted1 (app f@lifted1 y y) y)))
