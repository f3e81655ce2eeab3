name: upvalues
about: Route each use of an outer variable through the upvalues of the functions between.
from: core
to: upvalued
needs: [unique-names, letrec-binds-lambdas, reentrant-locals-unassigned]
plugin: upvalues
examples:
  - in: (lambda (n) (lambda () (lambda () (set! n n))))
    out: |
      (function () (n)
        (function ((local n)) () (function ((upvalue 0)) () (set-upvalue! 0 (get-upvalue 0)))))
