format: 2
name: known-integers
about: "Use eq? for eqv? where an operand is known to be a small integer; one clause is wrong: a bitwise-and with a small mask is small only if the mask is not negative."
from: core
rules: |
  (prim eqv? ?a ?b) when {or {small? ?a} {small? ?b}} => (prim eq? ?a ?b)

  function {small? Expr} -> Boolean
  {small? '?n:integer} => {= ?n {signed 32 ?n}}
  {small? (prim {or length vector-length string-length char->integer} ?_)} => #t
  {small? (prim bytevector-u8-ref ?_ ?_)} => #t
  {small? (prim bitwise-and ?_ '?m:integer)} => {= ?m {signed 32 ?m}}
  {small? (if ?_ ?a ?b)} => {and {small? ?a} {small? ?b}}
  {small? (begin ?_ ... ?e)} => {small? ?e}
  {small? ?_} => #f
