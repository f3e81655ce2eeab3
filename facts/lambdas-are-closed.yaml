# A lambda uses no variable from outside, and gets as many arguments as it takes.
format: 2
name: lambdas-are-closed
from: closed
uses: [scheme-code, scheme-owners]
checker: |
  state {code Local} -> Code

  {program ?item ...} do {check ?item 0} ... => ()

  function {check Code Integer} -> () otherwise each
  {check ?code@(lambda ?_ ?_ ?body) ?depth} do {declare ?code {+ ?depth 1}}
    => {check ?body {+ ?depth 1}}
  function {check Expr Integer} -> () otherwise each
  {check ?x:local ?depth} => {require-own ?x ?x ?depth}
  {check ?e@(set! ?_:local ?_) ?_} => {error ?e "this assigns a local"}
  {check ?e@(functions ((?f ?code) ...) ?_) ?depth} do {set! {code ?f} ?code} ...
    => {otherwise ?e ?depth}
  {check ?e@(call ?f ?given ...) ?depth} where ?code = {code ?f}
    do {require-call ?e ?code (?given ...)}
    => {otherwise ?e ?depth}
  {check ?e:known-call ?_} => {error ?e "there is no such function"}
  {check ?e@(partial ?code ?given ...) ?depth} do {require-partial ?e ?code (?given ...)}
    => {otherwise ?e ?depth}
  {check ?e@{or ?_:let ?_:fix ?_:loop} ?depth} do {declare ?e ?depth} => {otherwise ?e ?depth}
examples:
  - in: (let ((a '1)) (partial (lambda (b) () a)))
    error: [needs 1 argument, is not a variable of this function]
