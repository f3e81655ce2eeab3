# (let ((n 0)) (f) (set! n 1))  =>  n is boxed, if `f` may capture a continuation
format: 2
name: box-reentrant
about: Box an assigned variable only if a continuation may copy its frame.
from: core
needs: [unique-names, letrec-binds-lambdas]
gives: [reentrant-locals-unassigned]
introduces: [let, prim, var]
uses: [scheme-boxes, scheme-reentry]
rules: |
  ; Code that is compiled apart from the program may be called by any.
  {program ?item ...} when {or {not {= {scheme-unit} program}} {captures? ?item} ...}
    do {note-copied ?item} ... => {box-item ?item} ...
  {program ?item ...} => ?item ...
examples:
  - in: (let ((x '1)) (begin (set! x '2) (app f)))
    out: (let ((x '1)) (begin (set! x '2) (app f)))
  - in: (let ((x '1)) (begin (set! x '2) (prim call/cc f)))
    out: (let ((x (prim %box '1))) (begin (prim %set-box! x '2) (prim call/cc f)))
