name: box-assigned
about: Keep each assigned variable in a box.
from: core
needs: [unique-names, letrec-binds-lambdas]
gives: [locals-unassigned]
introduces: [let, prim, var]
plugin: box-assigned
examples:
  - in: (lambda (x) (set! x x))
    out: (lambda (v) (let ((x (prim %box v))) (prim %set-box! x (prim %unbox x))))
