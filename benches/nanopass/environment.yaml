format: 2
name: environment
about: Constant propagation, which carries an environment down.
from: core
rules: |
  {program ?item ...} => {spread ?item {map}} ...

  function {spread Expr (Map Local Expr)} -> Expr otherwise map
  {spread ?x:local ?known} => {get-or ?known ?x ?x}
  {spread (let ((?x ?c:quote)) ?body) ?known} => {spread ?body {put ?known ?x ?c}}
