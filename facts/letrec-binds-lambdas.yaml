# Each `letrec*` binds only lambdas, and never assigns them.
format: 2
name: letrec-binds-lambdas
from: core
checker: |
  state {is-recursive Local} -> Boolean otherwise #f

  {program ?item ...} do {check ?item} ... => ()

  function {check Expr} -> () otherwise each
  {check ?form@(letrec* ((?x ?e) ...) ?_)} do {set! {is-recursive ?x} #t} ...
    do {require-lambda ?e} ...
    => {otherwise ?form}
  {check ?e@(set! ?x:local ?_)} when {is-recursive ?x}
    => {error ?e "this assigns a variable of a `letrec*`"}

  function {require-lambda Expr} -> ()
  {require-lambda ?_:lambda} => ()
  {require-lambda ?e} => {error ?e "a `letrec*` binds this, and it is no lambda"}
examples:
  - in: (letrec* ((a '1) (f (lambda () (set! f a)))) f)
    error: [it is no lambda, this assigns a variable]
