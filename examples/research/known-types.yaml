# (if (prim pair? x) (if (prim null? x) a b) c)  =>  (if (prim pair? x) b c)
format: 2
name: known-types
about: Drop each test of a variable's type that an enclosing one decides.
from: core
needs: [locals-unassigned]
rules: |
  ; For a variable, the tests that it may still pass. No object passes two of them.
  type Facts = (Map Local (Set Symbol))
  state {tests} -> (Set Symbol)
    otherwise {set pair? null? symbol? string? vector? char? boolean? number? procedure? other}

  {program ?item ...} => {decide ?item {map}} ...

  function {decide Expr Facts} -> Expr otherwise map
  {decide (prim ?test ?x:local) ?facts} when {has? {tests} ?test} where ?left = {get ?facts ?x}
    when {or {not {has? ?left ?test}} {= {size ?left} 1}} => '{has? ?left ?test}
  {decide (if ?test ?then ?else) ?facts} => {branch {decide ?test ?facts} ?then ?else ?facts}

  function {branch Expr Expr Expr Facts} -> Expr
  {branch '#f ?_ ?else ?facts} => {decide ?else ?facts}
  {branch '?_ ?then ?_ ?facts} => {decide ?then ?facts}
  {branch ?test ?then ?else ?facts}
    => (if ?test {decide ?then {learn ?test #t ?facts}} {decide ?else {learn ?test #f ?facts}})

  ; What follows from a test that came out true, or false.
  function {learn Expr Boolean Facts} -> Facts
  {learn (prim not ?test) ?truth ?facts} => {learn ?test {not ?truth} ?facts}
  {learn (if ?first ?second '#f) #t ?facts} => {learn ?second #t {learn ?first #t ?facts}}
  {learn (let ((?t ?first)) (if ?t ?t ?second)) #f ?facts}
    => {learn ?second #f {learn ?first #f ?facts}}
  {learn (prim ?test ?x:local) ?truth ?facts} when {has? {tests} ?test}
    => {put ?facts ?x {if ?truth {set ?test} {remove {get-or ?facts ?x {tests}} ?test}}}
  {learn ?_ ?_ ?facts} => ?facts
examples:
  - in: (lambda (x) (if (prim pair? x) (if (prim null? x) a b) (prim pair? x)))
    out: (lambda (x) (if (prim pair? x) b '#f))
  - in: (lambda (x) (if (prim null? x) (prim list? x) (prim pair? x)))
    out: (lambda (x) (if (prim null? x) (prim list? x) (prim pair? x)))
  - call: "{learn (prim not (prim pair? x)) #f {map (x {set pair? null?})}}"
    out: "{map (x {set pair?})}"
