# #0b  =>  (var loc 0) or (var tmp v)        #0e  =>  (var env 0)
format: 2
name: name-slots
about: Make each closure an entry, and turn its indices into storage.
from: watermarked
to: hoisted
uses: [scheme-entries]
rules: |
  ; The variables of the running procedure, by their positions. An argument stands as its number.
  type Scope = (Map Integer Place)
  type Place = Integer | Local

  {program ?item ...} => {all-entries (?item ...) {fn ?e => {name ?e {map}}}} ...

  function {name Expr Scope} -> Expr otherwise map
  {name (held ?n) ?_} => (var env ?n)
  {name (bound ?n) ?scope} where ?x:local = {get ?scope {- {size ?scope} ?n 1}} => (var tmp ?x)
  {name (bound ?n) ?scope} => (var loc {- {size ?scope} ?n 1})
  {name (let (?e ...) ?body) ?scope} where (?x ...) = ({new-name ?e} ...)
    => (let ((?x {name ?e ?scope}) ...) {name ?body {enter (?x ...) ?scope}})
  {name (loop ?label (?e ...) ?body) ?scope} where (?x ...) = ({new-name ?e} ...)
    => (loop ?label ((?x {name ?e ?scope}) ...) {name ?body {enter (?x ...) ?scope}})
  {name (letrec* (?e ...) ?body) ?scope} where (?x ...) = ({new-name ?e} ...)
    where ?inner = {enter (?x ...) ?scope} => (fix ((?x {name ?e ?inner}) ...) {name ?body ?inner})
  {name ?form@(make-closure ?arity@{or ?n:integer (at-least ?n)} (?capture ...) ?body) ?scope}
    where ?arguments = {range 0 {if {matches? ?arity ?_:integer} ?n {+ ?n 1}}}
    where ?label = {add-procedure ?form {reserve} ?arity {name ?body {enter ?arguments {map}}}}
    => (closure {size (?capture ...)} ({name ?capture ?scope} ...) ?label)

  function {new-name Expr} -> Local
  {new-name ?_} => {fresh v}

  function {enter (List Place) Scope} -> Scope
  {enter ?places ?scope}
    => {fold-left ?places ?scope {fn ?outer ?it => {put ?outer {size ?outer} ?it}}}
examples:
  - in: |
      (define "a.scm" f (let ('1) (make-closure 1 (#0b) (app #0b #0e))))
    out: |
      (def1 "f: a.scm" f 0 (let ((v '1)) (closure 1 ((var tmp v)) closure1)))
      (closure1 "f: a.scm" #f 1 (app (var loc 0) (var env 0)))
