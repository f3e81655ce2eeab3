# (let ((f (lambda (x) body))) (app f e))  =>  (let ((x e)) body)
#
# A procedure is dealt with before its callers, so "small" is its size with all inlined into it.
format: 2
name: inline
about: Replace a call by the procedure's body, if that is small or this is its only call.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
introduces: [let]
options:
  size:
    default: 30
    about: The most nodes in a body that is copied.
uses: [scheme-core-globals, scheme-forms, scheme-uses]
rules: |
  ; One that is called once has not been looked at yet, and its binding is gone.
  type Known = unknown | (small Expr) | (called-once Expr)
  state {known Local} -> Known otherwise unknown
  state {is-started Integer} -> Boolean otherwise #f

  {program ?item ...} where (?n ...) = {survey (?item ...)} do {count-procedure-uses ?item} ...
    do {finish ?n} ... => {item ?n} ...

  function {finish Integer} -> ()
  {finish ?n} when {is-started ?n} => ()
  {finish ?n} do {set! {is-started ?n} #t} => {set! {item ?n} {inline {item ?n} ?n {earliest ?n}}}

  ; The times are when this code may first run, and when the lambdas in it may.
  function {inline Expr Integer Integer} -> Expr otherwise map
  {inline ?e:lambda ?_ ?later} => {otherwise ?e ?later ?later}
  {inline ?e:app ?now ?later} => {call {otherwise ?e ?now ?later} ?now ?later}
  {inline (let ((?x ?e) ...) ?body) ?now ?later} when {or {matches? ?e ?_:lambda} ...}
    => {bind ({binding ?e ?x ?now ?later} ...) {inline ?body ?now ?later}}

  function {binding Expr Local Integer Integer} -> (Local Expr) ...
  {binding ?e:lambda ?f ?_ ?_} when {= {times-used ?f} 1} when {well-known? ?f}
    do {set! {known ?f} (called-once ?e)} => {nothing}
  {binding ?e ?x ?now ?later} where ?new = {inline ?e ?now ?later}
    do {set! {known ?x} {if {small? ?new} (small ?new) unknown}} => (?x ?new)

  function {call Expr Integer Integer} -> Expr
  {call (app ?f:local ?e ...) ?now ?later} where (called-once (lambda (?x ...) ?body)) = {known ?f}
    => {bind ((?x ?e) ...) {inline ?body ?now ?later}}
  {call ?call@(app ?f:local ?_ ...) ?_ ?_} where (small ?lambda) = {known ?f}
    => {copy-in ?call ?lambda}
  ; A procedure that is still being dealt with is recursive, and is unrolled once.
  {call ?call@(app ?f:symbol ?_ ...) ?now ?_} where ?n = {definition ?f ?now} do {finish ?n}
    where (define ?_ ?_ ?value) = {item ?n} => {if {small? ?value} {copy-in ?call ?value} ?call}
  {call ?call ?_ ?_} => ?call

  function {copy-in Expr Expr} -> Expr
  {copy-in ?call@(app ?f ?e ...) ?lambda@(lambda (?old ...) ?_)}
    when {= {size (?old ...)} {size (?e ...)}} where (lambda (?x ...) ?body) = {copy ?lambda}
    => {bind ((?x ?e) ...) {traced ?f ?body ?call}}
  {copy-in ?call ?_} => ?call

  function {traced Expr Expr Expr} -> Expr
  {traced ?f:symbol ?body ?call} => {scheme-inlined ?body ?f ?call}
  {traced ?_ ?body ?_} => ?body

  function {small? Expr} -> Boolean
  {small? ?e} => {and {matches? ?e ?_:lambda} {within? ?e {+ ?size 1}}}
examples:
  - in: (let ((f (lambda (x) (prim car x)))) (app f a))
    out: (let ((x a)) (prim car x))
  - in: |
      (app f a)
      (define "a.scm" f (lambda (x) x))
      (app f b)
    out: |
      (app f a)
      (define "a.scm" f (lambda (x) x))
      (let ((x b)) x)
