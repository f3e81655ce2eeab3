name: place-cells
about: Make each function an entry, with a cell for each variable that is shared or assigned.
from: upvalued
to: hoisted
plugin: place-cells
examples:
  - in: (define "a.scm" f (function () (n) (function ((local n)) () (get-upvalue 0))))
    out: |
      (def1 "f: a.scm" f 0 (closure 0 () closure1))
      (closure1 "f: a.scm" #f 1 (begin (bind-cell 0 (var loc 0)) (closure 1 ((upvalue 0)) closure2)))
      (closure2 "f: a.scm" #f 0 (prim %upvalue (var env 0)))
