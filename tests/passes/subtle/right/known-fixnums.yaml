format: 2
name: known-fixnums
about: "Use eq? for eqv? where an operand is known to be a small exact integer."
from: core
rules: |
  (prim eqv? ?a ?b) when {or {small? ?a} {small? ?b}} => (prim eq? ?a ?b)

  function {small? Expr} -> Boolean
  {small? '?n:integer} => {= ?n {signed 61 ?n}}
  {small? (prim {or length vector-length string-length char->integer} ?_)} => #t
  {small? (prim bytevector-u8-ref ?_ ?_)} => #t
  {small? (prim bitwise-and ?_ '?m:integer)} => {= ?m {unsigned 60 ?m}}
  {small? (if ?_ ?a ?b)} => {and {small? ?a} {small? ?b}}
  {small? (begin ?_ ... ?e)} => {small? ?e}
  {small? ?_} => #f
