# (lambda (y) (prim + x y))  =>  (partial (lambda (x) (y) (prim + x y)) x)
#
# A procedure that is only ever called gets its free variables at each call, and so has no value
# at all. Any other is applied to them once, where it is written, which keeps it `eq?` to itself.
format: 2
name: close-lambdas
about: Give each lambda its free variables as extra parameters.
from: core
to: closed
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
uses: [scheme-extra-parameters, scheme-uses]
rules: |
  {program ?item ...} do {count-procedure-uses ?item} ... => {close ?item {map}} ...

  function {close Expr Renaming} -> Expr otherwise map
  {close ?x:local ?renaming} => {get-or ?renaming ?x ?x}
  {close ?f:lambda ?renaming} where ?extras = {needed (?f) ()}
    => (partial {code ?f ?extras} {renamed ?extras ?renaming} ...)
  {close (app ?f:local ?e ...) ?renaming} when {has-extras ?f}
    => (call ?f {renamed {extras ?f} ?renaming} ... {close ?e ?renaming} ...)
  {close ?form@{or (let ((?x ?e) ...) ?old) (letrec* ((?x ?e) ...) ?old)} ?renaming}
    where ((?f ?lambda) ...) = ({only-called ?e ?x} ...)
    where ((?y ?other) ...) = ({other ?e ?x} ...)
    where ?extras = {needed (?lambda ...) (?f ...)} do {give-extras ?f ?extras} ...
    where (?code ...) = ({code ?lambda ?extras} ...)
    where (?value ...) = ({close ?other ?renaming} ...)
    where ?body = {bind ?form ((?y ?value) ...) {close ?old ?renaming}}
    => {if {= {size (?f ...)} 0} ?body (functions ((?f ?code) ...) ?body)}

  function {only-called Expr Local} -> (Local core.lambda) ...
  {only-called ?e:lambda ?f} when {well-known? ?f} => (?f ?e)
  {only-called ?_ ?_} => {nothing}

  function {other Expr Local} -> (Local core.Expr) ...
  {other ?_:lambda ?f} when {well-known? ?f} => {nothing}
  {other ?e ?x} => (?x ?e)

  function {bind Expr (List (Local closed.Expr)) closed.Expr} -> Expr
  {bind ?_ () ?body} => ?body
  {bind ?_:let ((?x ?e) ...) ?body} => (let ((?x ?e) ...) ?body)
  {bind ?_ ((?x ?e) ...) ?body} => (fix ((?x ?e) ...) ?body)

  function {code lambda (List Local)} -> Code
  {code (lambda (?x ... . ?rest ...) ?body) (?extra ...)} where (?new ...) = ({fresh ?extra} ...)
    => (lambda (?new ...) (?x ... . ?rest ...) {close ?body {map (?extra ?new) ...}})
examples:
  - in: (lambda (foo) (app foo (lambda (bar) (app bar foo))))
    out: |
      (partial (lambda () (foo) (app foo (partial (lambda (foo) (bar) (app bar foo)) foo))))
  - in: (lambda (n) (letrec* ((f (lambda () (app f (app f) n)))) f))
    out: |
      (partial
        (lambda () (n) (fix ((f (partial (lambda (f n) () (app f (app f) n)) f n))) f)))
  - in: (let ((n '1)) (letrec* ((f (lambda (x) (app f n)))) (app f n)))
    out: (let ((n '1)) (functions ((f (lambda (n) (x) (call f n n)))) (call f n n)))
