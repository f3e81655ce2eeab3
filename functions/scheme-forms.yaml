# Builds forms of `core` only where they are needed.
format: 2
name: scheme-forms
from: core
functions: |
  function {bind (List (Local Expr)) Expr} -> Expr
  {bind () ?body} => ?body
  {bind ((?x ?e) ...) ?body} => (let ((?x ?e) ...) ?body)

  function {sequence (List Expr) Expr} -> Expr
  {sequence () ?last} => ?last
  {sequence (?effect ...) ?last} => (begin ?effect ... ?last)
