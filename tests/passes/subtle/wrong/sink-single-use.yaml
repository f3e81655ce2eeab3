format: 2
name: sink-single-use
about: "Move a let's value into the operand that is its only use, past quiet operands; one clause is wrong: a read of a global is not quiet, as the value may assign it."
from: core
needs: [locals-unassigned]
rules: |
  (let ((?x ?e)) (prim ?op ?a ... ?x ?b ...))
    when {not {free-in? ?x ?a ... ?b ...}} when {quiet? ?a} ...
    => (prim ?op ?a ... ?e ?b ...)

  function {quiet? Expr} -> Boolean
  {quiet? '?_} => #t
  {quiet? ?_:lambda} => #t
  {quiet? ?_:local} => #t
  {quiet? ?_:symbol} => #t
  {quiet? (prim {or not null? pair?} ?e)} => {quiet? ?e}
  {quiet? ?_} => #f
