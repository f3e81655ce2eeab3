name: propagate
about: Replace variables by the constants or variables they are bound to, and fold constants.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
introduces: [quote]
plugin: propagate
examples:
  - in: (lambda (x) (let ((a '2) (b x)) (if (prim < a '3) b a)))
    out: (lambda (x) x)
  - in: (prim / '1 '0)
    out: (prim / '1 '0)
