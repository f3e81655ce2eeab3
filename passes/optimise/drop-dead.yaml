name: drop-dead
about: Remove what has no effect and whose value nothing uses.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
plugin: drop-dead
examples:
  - in: (lambda (a) (let ((x (prim cons a a)) (y (prim car a))) (begin '1 a)))
    out: (lambda (a) (let ((y (prim car a))) a))
