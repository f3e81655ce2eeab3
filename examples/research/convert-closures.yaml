# (lambda (y) (prim + x y))
#   =>  (define "..." code.1 (lambda (env y) (let ((x (prim vector-ref env '0))) (prim + x y))))
#       (let ((env (prim vector x))) (lambda (y) (app code.1 env y)))
#
# The lambda that is left only pairs code with an environment, so that any caller can still call it.
format: 2
name: convert-closures
about: Make each lambda's body a top-level procedure over an explicit environment.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
rules: |
  type Slots = (Map Local Integer)

  {program ?item ...} => {convert ?item} ...

  function {convert Expr} -> Expr otherwise map
  {convert ?f:lambda} where ?slots = {number {free ?f}}
    => (let ((env (prim vector {keys ?slots} ...))) {lift ?f env ?slots})
  ; Procedures that call one another share an environment, which is filled once they exist.
  {convert (letrec* ((?name ?f) ...) ?body)} where ?slots = {number {union {free ?f} ...}}
    where ((?x ?slot) ...) = ?slots
    => (let ((env (prim make-vector '{size ?slots} '#f)))
         (letrec* ((?name {lift ?f env ?slots}) ...)
           (begin (prim vector-set! env '?slot ?x) ... {convert ?body})))

  function {lift Expr Local Slots} -> Expr otherwise fail
  {lift ?f@(lambda (?param ... . ?rest ...) ?body) ?env ?slots}
    where ?code = {fresh-symbol code} where (?x ...) = {free ?f}
    do {emit (define {file-of ?f} ?code
               (lambda (env ?param ... ?rest ...)
                 (let ((?x (prim vector-ref env '{get ?slots ?x})) ...) {convert ?body})))}
    => (lambda (?param ... . ?rest ...) (app ?code ?env ?param ... ?rest ...))

  function {number (Set Local)} -> Slots
  {number ?all} => {map {zip {elements ?all} {range 0 {size ?all}}} ...}
examples:
  - call: "{number {set}}"
    out: "{map}"
