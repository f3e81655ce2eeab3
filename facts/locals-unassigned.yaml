# `set!` assigns only globals.
format: 2
name: locals-unassigned
from: core
checker: |
  {program ?item ...} do {check ?item} ... => ()

  function {check Expr} -> () otherwise each
  {check ?e@(set! ?x:local ?_)} => {error ?e "this assigns the local `{name-of ?x}`"}
examples:
  - in: (lambda (a) (set! g (set! a '1)))
    error: this assigns the local `a`
