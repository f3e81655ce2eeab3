# (let ((x (prim cons a b))) (begin '1 e))  =>  e
#
# A body is dealt with before its bindings, so one pass also removes what only dead code used.
format: 2
name: drop-dead
about: Remove what has no effect and whose value nothing uses.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
uses: [scheme-forms]
rules: |
  state {is-used Local} -> Boolean otherwise #f

  {program ?item ...} => {sweep ?item} ...

  function {sweep Expr} -> Expr otherwise map
  {sweep ?x:local} do {set! {is-used ?x} #t} => ?x
  {sweep (let ((?x ?e) ...) ?old)} where ?body = {sweep ?old} => {bind ({binding ?x ?e} ...) ?body}
  {sweep (letrec* ((?x ?e) ...) ?old)} where ?body = {sweep ?old}
    => {if {or {is-used ?x} ...} (letrec* ((?x {sweep ?e}) ...) ?body) ?body}
  {sweep (begin ?e ... ?last)} when {or {pure? ?e} ...}
    => {sequence ({if {pure? ?e} {nothing} {sweep ?e}} ...) {sweep ?last}}

  function {binding Local Expr} -> (Local Expr) ...
  {binding ?x ?e} when {not {is-used ?x}} when {pure? ?e} => {nothing}
  {binding ?x ?e} => (?x {sweep ?e})
examples:
  - in: (lambda (a) (let ((x (prim cons a a)) (y (prim car a))) (begin '1 a)))
    out: (lambda (a) (let ((y (prim car a))) a))
