format: 2
name: known-signs
about: "Drop the abs of a value that is never negative; one clause is wrong: modulo has the sign of its divisor, not of its dividend."
from: core
rules: |
  (prim abs ?e) when {natural? ?e} => ?e

  function {natural? Expr} -> Boolean
  {natural? '?n:integer} => {>= ?n 0}
  {natural? (prim {or length vector-length string-length char->integer} ?_)} => #t
  {natural? (prim {or + *} ?a ?b)} => {and {natural? ?a} {natural? ?b}}
  {natural? (prim quotient ?a ?b)} => {and {natural? ?a} {natural? ?b}}
  {natural? (prim modulo ?a ?b)} => {or {natural? ?a} {natural? ?b}}
  {natural? (if ?_ ?a ?b)} => {and {natural? ?a} {natural? ?b}}
  {natural? ?_} => #f
