# (let ((x '2)) (if (prim < x '3) (prim * x x) y))  =>  '4
format: 2
name: constants
about: Put constants in the place of their variables, and fold what that makes constant.
from: core
needs: [locals-unassigned]
rules: |
  {program ?item ...} => {spread ?item {map}} ...

  function {spread Expr (Map Local Expr)} -> Expr otherwise map
  {spread ?x:local ?known} => {get-or ?known ?x ?x}
  {spread (let () ?body) ?known} => {spread ?body ?known}
  {spread (let ((?x ?e) ?more ...) ?body) ?known}
    => {bind ?x {spread ?e ?known} (let (?more ...) ?body) ?known}
  {spread ?e@{or ?_:prim ?_:if} ?known} => {folded {otherwise ?e ?known}}

  ; Only a constant with no identity can be copied.
  function {bind Local Expr Expr (Map Local Expr)} -> Expr
  {bind ?x ?c@'?datum ?body ?known} when {immediate? ?datum} => {spread ?body {put ?known ?x ?c}}
  {bind ?x ?value ?body ?known} => (let ((?x ?value)) {spread ?body ?known})

  function {folded Expr} -> Expr
  {folded (prim ?op '?datum ...)} where ?result = {fold ?op ?datum ...} => '?result
  {folded (if '?datum ?then ?else)} => {if {= ?datum #f} ?else ?then}
  {folded ?e} => ?e
examples:
  - in: (let ((x '2)) (if (prim < x '3) (prim * x x) y))
    out: "'4"
  - in: (let ((pair '(1)) (n '0)) (prim list pair (prim / '1 n)))
    out: (let ((pair '(1))) (prim list pair (prim / '1 '0)))
