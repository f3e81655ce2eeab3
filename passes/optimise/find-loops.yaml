# (letrec* ((f (lambda (x) (app f x)))) (app f e))  =>  (loop f ((x e)) (again f x))
format: 2
name: find-loops
about: Turn the tail calls that a local procedure makes to itself into jumps.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
introduces: [loop, again, let, lambda, var]
uses: [scheme-uses]
rules: |
  state {jumps Local} -> Integer otherwise 0
  ; For each loop made, the procedures that it calls last. An outer one need not search the others.
  state {called-last Local} -> (Set Local)
  state {is-searched Local} -> Boolean otherwise #f

  {program ?item ...} do {count-procedure-uses ?item} ... => {find ?item} ...

  function {find Expr} -> Expr otherwise map
  {find ?e:letrec*} => {convert {otherwise ?e}}

  function {convert Expr} -> Expr
  {convert ?e@(letrec* ((?f (lambda (?_ ...) ?body))) ?_)} where ?label = {fresh ?f}
    where ?new = {jump ?body ?f ?label} do {set! {is-searched ?label} #t}
    => {if {= {jumps ?f} 0} ?e {enter ?e ?label ?new}}
  {convert ?e} => ?e

  function {enter Expr Local Expr} -> Expr otherwise fail
  {enter (letrec* ((?f (lambda (?x ...) ?_))) (app ?f ?e ...)) ?label ?body}
    when {= {size (?e ...)} {arity ?f}} when {= {times-used ?f} {+ {jumps ?f} 1}}
    => (loop ?label ((?x ?e) ...) ?body)
  {enter (letrec* ((?f ?lambda)) ?rest) ?label ?body}
    where ?new = {around-loop ?lambda ?label ?body}
    => {if {< {jumps ?f} {times-used-by-itself ?f}}
         (letrec* ((?f ?new)) ?rest)
         (let ((?f ?new)) ?rest)}

  function {around-loop Expr Local Expr} -> Expr otherwise fail
  {around-loop (lambda (?x ...) ?_) ?label ?body} where (?outer ...) = ({fresh ?x} ...)
    => (lambda (?outer ...) (loop ?label ((?x ?outer) ...) ?body))

  ; Goes through what an expression does last.
  function {jump Expr Local Local} -> Expr
  {jump (app ?f ?e ...) ?f ?label} when {= {size (?e ...)} {arity ?f}}
    do {set! {jumps ?f} {+ {jumps ?f} 1}} => (again ?label ?e ...)
  {jump ?e@(app ?g:local ?_ ...) ?_ ?label}
    do {set! {called-last ?label} {add {called-last ?label} ?g}} => ?e
  {jump ?e@(loop ?inner ?_ ?_) ?f ?label} when {is-searched ?inner}
    when {not {has? {called-last ?inner} ?f}}
    do {set! {called-last ?label} {union {called-last ?inner} {called-last ?label}}} => ?e
  {jump (if ?test ?a ?b) ?f ?label} => (if ?test {jump ?a ?f ?label} {jump ?b ?f ?label})
  {jump (begin ?e ... ?last) ?f ?label} => (begin ?e ... {jump ?last ?f ?label})
  {jump (let ?bindings ?body) ?f ?label} => (let ?bindings {jump ?body ?f ?label})
  {jump (letrec* ?bindings ?body) ?f ?label} => (letrec* ?bindings {jump ?body ?f ?label})
  {jump (loop ?inner ?bindings ?body) ?f ?label} => (loop ?inner ?bindings {jump ?body ?f ?label})
  {jump ?e ?_ ?_} => ?e
examples:
  - in: (letrec* ((f (lambda (x) (if x (app f (prim cdr x)) x)))) (app f xs))
    out: (loop f ((x xs)) (if x (again f (prim cdr x)) x))
