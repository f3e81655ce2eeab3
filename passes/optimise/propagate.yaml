# (let ((a '2) (b x)) (if (prim < a '3) b a))  =>  x
#
# Only constants without identity are copied, so `eq?` sees no difference.
format: 2
name: propagate
about: Replace variables by the constants or variables they are bound to, and fold constants.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
introduces: [quote]
uses: [scheme-core-globals, scheme-forms]
rules: |
  state {is-copy Local} -> Boolean otherwise #f
  state {original Local} -> Expr

  {program ?item ...} where (?n ...) = {survey (?item ...)}
    do {set! {item ?n} {spread ?item ?n {earliest ?n}}} ... => {item ?n} ...

  ; The times are when this code may first run, and when the lambdas in it may.
  function {spread Expr Integer Integer} -> Expr otherwise map
  {spread ?x:local ?_ ?_} => {if {is-copy ?x} {original ?x} ?x}
  {spread ?name:symbol ?now ?_} where ?n = {definition ?name ?now}
    where (define ?_ ?_ ?constant@'?datum) = {item ?n} when {immediate? ?datum} => ?constant
  {spread ?e:lambda ?_ ?later} => {otherwise ?e ?later ?later}
  {spread ?e:prim ?now ?later} => {work-out {otherwise ?e ?now ?later}}
  {spread (let ((?x ?e) ...) ?body) ?now ?later}
    => {bind ({binding {spread ?e ?now ?later} ?x} ...) {spread ?body ?now ?later}}
  {spread (if ?old ?then ?else) ?now ?later} where ?test = {spread ?old ?now ?later}
    => {if {matches? ?test '?_} {spread {if {matches? ?test '#f} ?else ?then} ?now ?later}
           (if ?test {spread ?then ?now ?later} {spread ?else ?now ?later})}

  function {binding Expr Local} -> (Local Expr) ...
  {binding ?e ?x} when {copyable? ?e} do {set! {is-copy ?x} #t} do {set! {original ?x} ?e}
    => {nothing}
  {binding ?e ?x} => (?x ?e)

  function {copyable? Expr} -> Boolean
  {copyable? '?datum} => {immediate? ?datum}
  {copyable? ?e} => {matches? ?e ?_:local}

  function {work-out Expr} -> Expr
  {work-out (prim ?name '?datum ...)} where ?result = {fold ?name ?datum ...} => '?result
  {work-out ?e} => ?e
examples:
  - in: (lambda (x) (let ((a '2) (b x)) (if (prim < a '3) b a)))
    out: (lambda (x) x)
  - in: (prim / '1 '0)
    out: (prim / '1 '0)
