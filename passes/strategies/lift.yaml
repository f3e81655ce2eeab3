# (partial (lambda (x) (y) e) x)  =>  (function lambda1 (lambda (x) (y) e)) ... (partial lambda1 x)
format: 2
name: lift
about: Move each lambda to the top level, under a name.
from: closed
to: lifted
rules: |
  state {labels-made} -> Integer otherwise 0
  state {label Local} -> Symbol

  {program ?item ...} => {lift ?item} ...

  function {lift Expr} -> Expr otherwise map
  {lift (partial ?code ?e ...)} where ?label = {new-label "lambda"} do {add-function ?code ?label}
    => (partial ?label {lift ?e} ...)
  {lift (functions ((?f ?code) ...) ?body)} do {set! {label ?f} {new-label "{name-of ?f}."}} ...
    do {add-function ?code {label ?f}} ... => {lift ?body}
  {lift (call ?f ?e ...)} => (call {label ?f} {lift ?e} ...)

  function {new-label String} -> Symbol
  {new-label ?stem} do {set! {labels-made} {+ {labels-made} 1}} => {symbol "{?stem}{labels-made}"}

  function {add-function Code Symbol} -> ()
  {add-function (lambda ?extras ?parameters ?body) ?label}
    => {emit (function ?label (lambda ?extras ?parameters {lift ?body}))}
examples:
  - in: (partial (lambda () (x) (partial (lambda (x) (y) x) x)))
    out: |
      (function lambda2 (lambda (x) (y) x))
      (function lambda1 (lambda () (x) (partial lambda2 x)))
      (partial lambda1)
