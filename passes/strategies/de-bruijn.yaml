# (lambda (x y) (let ((z x)) y))  =>  (fun 2 (let (#1) #1))
format: 2
name: de-bruijn
about: Replace each variable by the number of binders between it and its own.
from: core
to: de-bruijn
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
rules: |
  ; The number of variables in scope just after one is bound.
  state {level Local} -> Integer

  {program ?item ...} => {number ?item 0} ...

  function {number Expr Integer} -> Expr otherwise map
  {number ?x:local ?depth} => (index {- ?depth {level ?x}})
  {number ?name:symbol ?_} => (var glo ?name)
  {number (set! ?name ?e) ?depth} => (set! glo {name-of ?name} {number ?e ?depth})
  {number (lambda (?x ...) ?body) ?depth}
    => (fun {size (?x ...)} {number ?body {enter (?x ...) ?depth}})
  {number (lambda (?x ... . ?rest) ?body) ?depth}
    => (fun (at-least {size (?x ...)}) {number ?body {enter (?x ... ?rest) ?depth}})
  {number (let ((?x ?e) ...) ?body) ?depth}
    => (let ({number ?e ?depth} ...) {number ?body {enter (?x ...) ?depth}})
  {number (loop ?label ((?x ?e) ...) ?body) ?depth}
    => (loop ?label ({number ?e ?depth} ...) {number ?body {enter (?x ...) ?depth}})
  {number (letrec* ((?x ?e) ...) ?body) ?depth} where ?inner = {enter (?x ...) ?depth}
    => (letrec* ({number ?e ?inner} ...) {number ?body ?inner})

  ; Gives the depth inside the scope of some variables.
  function {enter (List Local) Integer} -> Integer
  {enter () ?depth} => ?depth
  {enter (?x ?rest ...) ?depth} do {set! {level ?x} {+ ?depth 1}}
    => {enter (?rest ...) {+ ?depth 1}}
examples:
  - in: |
      (let ((b '1)) (let ((c '2))
        (lambda (x y) (let ((z (app x y c))) (lambda (a) (app a z y b))))))
    out: |
      (let ('1) (let ('2) (fun 2 (let ((app #1 #0 #2)) (fun 1 (app #0 #1 #2 #5))))))
