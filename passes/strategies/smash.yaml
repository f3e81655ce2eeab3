# (lambda (a) (lambda (b) e))  =>  (lambda (a b) e)
#
# That keeps the meaning only where every call is `%curried`, which takes a procedure's arguments
# in any grouping. A program with any other call is left as it is.
format: 2
name: smash
about: Merge directly nested lambdas, in a program where every call is curried.
from: core
rules: |
  {program ?item ...} when {or {curried? ?item} ...} when {not {or {calls-otherwise? ?item} ...}}
    => {rewrite ?item} ...
  {program ?item ...} => ?item ...

  (lambda (?a ?b ...) (lambda (?c ?d ...) ?body)) => (lambda (?a ?b ... ?c ?d ...) ?body)

  function {curried? Expr} -> Boolean otherwise or
  {curried? (prim %curried ?_ ...)} => #t

  ; The other two call only lambdas without parameters, which are never merged.
  function {calls-otherwise? Expr} -> Boolean otherwise or
  {calls-otherwise? ?_:app} => #t
  {calls-otherwise? (prim ?name@{not {or %curried %promise force}} ?_ ...)}
    when {= {effect ?name} calls} => #t
examples:
  - in: (prim %curried (lambda (a) (lambda (b) a)) x)
    out: (prim %curried (lambda (a b) a) x)
  - in: (app (lambda (a) (lambda (b) a)) x)
    out: (app (lambda (a) (lambda (b) a)) x)
