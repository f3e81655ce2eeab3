# Narrows `is-assigned` to the variables that a continuation may copy with their frame.
#
# A copy would go back to the value that it had when it was made. That can happen where the program
# may capture a continuation at all, and a call is made while the variable is in scope.
format: 2
name: scheme-reentry
from: core
uses: [scheme-assigned]
functions: |
  function {captures? Expr} -> Boolean otherwise or
  {captures? {or ?name:symbol (prim ?name ?_ ...)}}
    when {matches? {scheme-written-name ?name}
                   {or call/cc call-with-current-continuation %capture %guard eval load}} => #t

  function {note-copied Top} -> ()
  {note-copied ?item} when {assigns? ?item} do {note-assigned ?item} do {calls ?item} => ()
  {note-copied ?_} => ()

  ; Counts the calls that evaluating it makes.
  function {calls Expr} -> Integer otherwise +
  {calls ?e:app} => {+ 1 {otherwise ?e}}
  {calls ?e@(prim ?name ?_ ...)} when {= {effect ?name} calls} => {+ 1 {otherwise ?e}}
  {calls ?e:lambda} do {in-scope ?e {otherwise ?e}} => 0
  ; The variables of a `let` are not yet there while their values are worked out.
  {calls ?e@(let ((?_ ?value) ...) ?body)} => {+ {calls ?value} ... {in-scope ?e {calls ?body}}}
  {calls ?e@{or ?_:letrec* ?_:loop}} => {in-scope ?e {otherwise ?e}}

  function {in-scope Expr Integer} -> Integer
  {in-scope ?form 0} where (?x ...) = {binders ?form} do {set! {is-assigned ?x} #f} ... => 0
  {in-scope ?_ ?calls} => ?calls
