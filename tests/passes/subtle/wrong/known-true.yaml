format: 2
name: known-true
about: "Drop the test of a value that is never false; one clause is wrong: an append is its last operand, which may be #f, when the others are empty."
from: core
rules: |
  (if ?t ?a ?_) when {true? ?t} => (begin ?t ?a)

  function {true? Expr} -> Boolean
  {true? (prim {or cons list vector reverse length string-append make-vector} ?_ ...)} => #t
  {true? (prim {or + - * abs} ?_ ...)} => #t
  {true? (prim append ?_ ?_ ...)} => #t
  {true? ?_:lambda} => #t
  {true? (if ?_ ?a ?b)} => {and {true? ?a} {true? ?b}}
  {true? (begin ?_ ... ?e)} => {true? ?e}
  {true? (let ((?_ ?_) ...) ?e)} => {true? ?e}
  {true? ?_} => #f
