# int f(int a); ... f(1, 2)  =>  error: `f` takes 1 argument, but is given 2
#
# Each name stands for one thing by now, so one table serves the whole program.
format: 2
name: check-types
about: Check that variables and functions are used as they were declared.
from: c
after: [resolve-scopes]
rules: |
  type Type = int | (takes Integer)
  state {type Symbol} -> Type

  {program ?top ...} do {check ?top} ... => ?top ...

  function {check Top} -> () otherwise each
  {check ?f@(function ?_ ?name (?x ...) ?item ...)} do {declare ?f ?name (takes {size (?x ...)})}
    do {declare ?x ?x int} ... do {check ?item} ... => ()

  function {check Declarator} -> ()
  {check ?d@(variable ?x)} => {declare ?d ?x int}
  {check ?d@(initialised ?x ?e)} do {declare ?d ?x int} => {check ?e}
  {check ?d@(prototype ?f ?x ...)} => {declare ?d ?f (takes {size (?x ...)})}

  function {check Expr} -> () otherwise each
  {check ?x:symbol} when {not {= {type ?x} int}}
    => {error ?x "`{?x}` is a function, and can only be called"}
  {check ?e@(call ?f ?_ ...)} when {= {type ?f} int}
    => {error ?e "this calls a variable, which is not a function"}
  {check ?e@(call ?f ?argument ...)} where (takes ?wanted) = {type ?f}
    where ?given = {size (?argument ...)} when {not {= ?given ?wanted}}
    => {error ?e "`{?f}` takes {arguments-text ?wanted}, but is given {?given}"}
  {check {or (assign ?target ?_) (update ?_ ?target ?_) (increment ?target) (decrement ?target)
             (post-increment ?target) (post-decrement ?target)}}
    when {not {matches? ?target ?_:symbol}} => {error ?target "only a variable can be assigned"}

  function {declare Tree Symbol Type} -> ()
  {declare ?place ?x ?type} where ?earlier = {type ?x} when {not {= ?earlier ?type}}
    => {error ?place "`{?x}` is {described ?type} here, but was {described ?earlier} before"}
  {declare ?_ ?x ?type} => {set! {type ?x} ?type}

  function {described Type} -> String
  {described int} => "a variable"
  {described (takes ?n)} => "a function of {arguments-text ?n}"

  function {arguments-text Integer} -> String
  {arguments-text ?n} => {if {= ?n 1} "1 argument" "{?n} arguments"}
examples:
  - in: (function (plain) f (a) (evaluate (assign 1 2)) (return (call f 1 2)))
    error: [only a variable, "`f` takes 1 argument, but is given 2"]
  - in: (declare (plain) (variable f) (prototype f))
    error: ["`f` is a function of 0 arguments here, but was a variable before"]
