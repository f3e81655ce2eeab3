name: box-reentrant
about: Box an assigned variable only if a continuation may copy its frame.
from: core
needs: [unique-names, letrec-binds-lambdas]
gives: [reentrant-locals-unassigned]
introduces: [let, prim, var]
plugin: box-reentrant
examples:
  - in: (let ((x '1)) (begin (set! x '2) (app f)))
    out: (let ((x '1)) (begin (set! x '2) (app f)))
  - in: (let ((x '1)) (begin (set! x '2) (prim call/cc f)))
    out: (let ((x (prim %box '1))) (begin (prim %set-box! x '2) (prim call/cc f)))
