# (lambda (n) (lambda () n))  =>  (function () (n) (function ((local n)) () (get-upvalue 0)))
format: 2
name: upvalues
about: Route each use of an outer variable through the upvalues of the functions between.
from: core
to: upvalued
needs: [unique-names, letrec-binds-lambdas, reentrant-locals-unassigned]
rules: |
  ; A depth is a number of lambdas around something.
  state {depth Local} -> Integer
  state {upvalues Integer} -> (List Local)
  state {indices Integer} -> (Map Local Integer)

  {program ?item ...} => {route ?item 0} ...

  function {route Expr Integer} -> Expr otherwise map
  {route ?x:local ?depth} when {< {depth ?x} ?depth} => (get-upvalue {upvalue ?x ?depth})
  {route (set! ?x:local ?e) ?depth} when {< {depth ?x} ?depth}
    => (set-upvalue! {upvalue ?x ?depth} {route ?e ?depth})
  {route ?f@(lambda ?parameters ?old) ?depth} where ?inner = {+ ?depth 1}
    do {declare ?f ?inner} do {set! {indices ?inner} {map}}
    where (?body (?x ...)) = {collect {upvalues ?inner} {route ?old ?inner}}
    => (function ({capture ?x ?depth} ...) ?parameters ?body)
  {route ?e@{or ?_:let ?_:letrec* ?_:loop} ?depth} do {declare ?e ?depth} => {otherwise ?e ?depth}

  function {declare Expr Integer} -> ()
  {declare ?form ?depth} where (?x ...) = {binders ?form} do {set! {depth ?x} ?depth} ... => ()

  function {capture Local Integer} -> Capture
  {capture ?x ?depth} => {if {< {depth ?x} ?depth} (upvalue {upvalue ?x ?depth}) (local ?x)}

  function {upvalue Local Integer} -> Integer
  {upvalue ?x ?depth} where ?index = {get {indices ?depth} ?x} => ?index
  {upvalue ?x ?depth} where ?index = {size {indices ?depth}} do {emit {upvalues ?depth} ?x}
    do {set! {indices ?depth} {put {indices ?depth} ?x ?index}} => ?index
examples:
  - in: (lambda (n) (lambda () (lambda () (set! n n))))
    out: |
      (function () (n)
        (function ((local n)) () (function ((upvalue 0)) () (set-upvalue! 0 (get-upvalue 0)))))
