# (partial f x)  =>  (closure 1 (x) g)     (g "" #f 1 (call f (var env 0) (var loc 0)))
#
# A partial application is a closure that holds the arguments so far, and passes them on.
format: 2
name: pack-partials
about: Make each function an entry, and each partial application a closure that calls it.
from: lifted
to: hoisted
uses: [scheme-entries]
rules: |
  state {code Symbol} -> lifted.Code
  state {entry Symbol} -> Symbol

  {program ?item ...} => {all-entries ({unless-function ?item} ...) pack} ...

  function {unless-function Top} -> lifted.Top ...
  {unless-function (function ?label ?code)} do {set! {code ?label} ?code} => {nothing}
  {unless-function ?item} => ?item

  function {pack Expr} -> Expr otherwise map
  {pack ?x:var} => {variable ?x}
  {pack (set! ?name ?e)} => (set! glo {name-of ?name} {pack ?e})
  {pack (call ?f ?e ...)} => (call {reach {code ?f} ?f} {pack ?e} ...)
  {pack (partial ?f)} => (closure 0 () {reach {code ?f} ?f})
  {pack ?form@(partial ?f ?e ...)} where ?label = {reach {code ?f} ?f}
    => (closure {size (?e ...)} ({pack ?e} ...) {adapter ?form {code ?f} ?label})

  ; A function is converted where it is first reached, and so gets that item's information.
  function {reach Code Symbol} -> Symbol
  {reach ?_ ?f} where ?label = {entry ?f} => ?label
  {reach ?code@(lambda (?extra ...) (?x ... . ?rest ...) ?body) ?f} where ?place = {reserve}
    do {set! {entry ?f} {label-at ?place}} do {number-arguments {binders ?code}}
    ; Where there is an adapter, that gathers the rest arguments.
    where ?arity = {if {= {size (?extra ...)} 0}
                     {arity-of (?x ...) (?rest ...)}
                     {size {binders ?code}}}
    => {add-procedure ?code ?place ?arity {pack ?body}}

  function {adapter Expr Code Symbol} -> Symbol
  {adapter ?form (lambda (?extra ...) (?x ... . ?rest ...) ?_) ?label}
    where (?slot ...) = {range 0 {size (?extra ...)}}
    where (?n ...) = {range 0 {size (?x ... ?rest ...)}}
    => {add-procedure ?form {reserve} {arity-of (?x ...) (?rest ...)}
                      (call ?label (var env ?slot) ... (var loc ?n) ...)}
examples:
  - in: |
      (function k (lambda (x) (y) x))
      (define "a.scm" f (partial k '1))
    out: |
      (def1 "f: a.scm" f 0 (closure 1 ('1) closure2))
      (closure1 "f: a.scm" #f 2 (var loc 0))
      (closure2 "f: a.scm" #f 1 (call closure1 (var env 0) (var loc 0)))
