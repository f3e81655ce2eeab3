# (let ((n e)) (function ((local n)) () ...))
#   =>  (begin (bind-cell 0 e) (closure 1 ((upvalue 0)) f))
#
# A variable that is captured or assigned gets a cell of its frame, and a closure holds the
# upvalues of those cells.
format: 2
name: place-cells
about: Make each function an entry, with a cell for each variable that is shared or assigned.
from: upvalued
to: hoisted
uses: [scheme-entries]
rules: |
  state {needs-cell Local} -> Boolean otherwise #f
  state {cell Local} -> Index

  {program ?item ...} do {find-cells ?item} ...
    => {all-entries (?item ...) {fn ?e => {place ?e 0}}} ...

  function {find-cells Expr} -> () otherwise each
  {find-cells (set! ?x:local ?e)} do {set! {needs-cell ?x} #t} => {find-cells ?e}
  {find-cells ?e@(letrec* ((?x ?_) ...) ?_)} do {set! {needs-cell ?x} #t} ... => {otherwise ?e}
  function {find-cells Capture} -> () otherwise each
  {find-cells (local ?x)} => {set! {needs-cell ?x} #t}

  ; The number is that of the cells in scope in the current function.
  function {place Expr Integer} -> Expr otherwise map
  {place ?x:local ?_} when {needs-cell ?x} => (var cell {cell ?x})
  {place ?x:var ?_} => {variable ?x}
  {place (set! ?x:local ?e) ?used} => (set! cell {cell ?x} {place ?e ?used})
  {place (set! ?name:symbol ?e) ?used} => (set! glo ?name {place ?e ?used})
  {place (get-upvalue ?n) ?_} => (prim %upvalue (var env ?n))
  {place (set-upvalue! ?n ?e) ?used} => (prim %set-upvalue! (var env ?n) {place ?e ?used})
  {place (let ((?x ?e) ...) ?body) ?used}
    => (let ((?x {place ?e ?used}) ...) {scope (?x ...) ?body ?used})
  {place (loop ?label ((?x ?e) ...) ?body) ?used}
    => (loop ?label ((?x {place ?e ?used}) ...) {scope (?x ...) ?body ?used})
  {place (letrec* () ?body) ?used} => {place ?body ?used}
  {place (letrec* ((?x ?e) ...) ?body) ?used} where ?inner = {take-cells (?x ...) ?used}
    => (begin (bind-cell {cell ?x} (prim %undefined)) ...
              (set! cell {cell ?x} {place ?e ?inner}) ...
              {place ?body ?inner})
  {place ?f@(function (?capture ...) (?x ... . ?rest ...) ?body) ?_}
    do {number-arguments {binders ?f}}
    where ?label = {add-procedure ?f {reserve} {arity-of (?x ...) (?rest ...)}
                     {scope {binders ?f} ?body 0}}
    => (closure {size (?capture ...)} ({capture ?capture} ...) ?label)

  ; A body that starts by moving into cells the variables that need them.
  function {scope (List Local) Expr Integer} -> Expr
  {scope ?all ?old ?used} where (?x ...) = {filter ?all {fn ?y => {needs-cell ?y}}}
    where ?body = {place ?old {take-cells (?x ...) ?used}}
    => {if {= {size (?x ...)} 0} ?body (begin (bind-cell {cell ?x} {variable ?x}) ... ?body)}

  function {take-cells (List Local) Integer} -> Integer
  {take-cells () ?used} => ?used
  {take-cells (?x ?rest ...) ?used} do {set! {cell ?x} ?used}
    => {take-cells (?rest ...) {+ ?used 1}}

  function {capture Capture} -> Expr
  {capture (local ?x)} => (upvalue {cell ?x})
  {capture (upvalue ?n)} => (var env ?n)
examples:
  - in: (define "a.scm" f (function () (n) (function ((local n)) () (get-upvalue 0))))
    out: |
      (def1 "f: a.scm" f 0 (closure 0 () closure1))
      (closure1 "f: a.scm" #f 1
        (begin (bind-cell 0 (var loc 0)) (closure 1 ((upvalue 0)) closure2)))
      (closure2 "f: a.scm" #f 0 (prim %upvalue (var env 0)))
