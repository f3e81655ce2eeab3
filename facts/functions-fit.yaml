# Each label names one function, which gets as many arguments as it takes.
format: 2
name: functions-fit
from: lifted
uses: [scheme-code]
checker: |
  state {code Symbol} -> Code

  {program ?item ...} do {note ?item} ... do {check ?item} ... => ()

  function {note Top} -> ()
  {note ?item@(function ?label ?_)} where ?_ = {code ?label}
    => {error ?item "two functions are labelled `{?label}`"}
  {note (function ?label ?code)} => {set! {code ?label} ?code}
  {note ?_} => ()

  function {check Expr} -> () otherwise each
  {check ?e@(call ?f ?given ...)} where ?code = {code ?f} do {require-call ?e ?code (?given ...)}
    => {otherwise ?e}
  {check ?e@(partial ?f ?given ...)} where ?code = {code ?f}
    do {require-partial ?e ?code (?given ...)}
    => {otherwise ?e}
  {check ?e@{or ?_:call ?_:partial}} => {error ?e "there is no such function"}
examples:
  - in: (function f (lambda () (x) x)) (call f) (call g)
    error: [needs 1 argument, no such function]
