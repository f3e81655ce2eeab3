# Closures and continuations may then copy every variable.
format: 2
name: box-assigned
about: Keep each assigned variable in a box.
from: core
needs: [unique-names, letrec-binds-lambdas]
gives: [locals-unassigned]
introduces: [let, prim, var]
uses: [scheme-boxes]
rules: |
  {program ?item ...} do {note-assigned ?item} ... => {box-item ?item} ...
examples:
  - in: (lambda (x) (set! x x))
    out: (lambda (v) (let ((x (prim %box v))) (prim %set-box! x (prim %unbox x))))
