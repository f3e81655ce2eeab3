# Counts how the variables of `core` are used. It needs `unique-names`.
format: 2
name: scheme-uses
from: core
functions: |
  state {times-used Local} -> Integer otherwise 0
  ; With as many operands as the lambda that it is bound to has parameters.
  state {times-called Local} -> Integer otherwise 0
  state {times-used-by-itself Local} -> Integer otherwise 0
  state {arity Local} -> Integer otherwise -1

  ; Every use is a call, so it needs no closure to be passed around in.
  function {well-known? Local} -> Boolean
  {well-known? ?f} => {= {times-used ?f} {times-called ?f}}

  ; Counts only where a procedure is bound, which is often a small part of the program.
  function {count-procedure-uses Expr} -> () otherwise each
  {count-procedure-uses ?e@{or (let ((?_ ?value) ...) ?_) (letrec* ((?_ ?value) ...) ?_)}}
    when {or {matches? ?value ?_:lambda} ...} => {count-uses ?e}

  function {count-uses Expr} -> () otherwise each
  {count-uses ?x:local} => {set! {times-used ?x} {+ {times-used ?x} 1}}
  {count-uses ?call@(app ?f:local ?e ...)} when {= {arity ?f} {size (?e ...)}}
    do {set! {times-called ?f} {+ {times-called ?f} 1}} => {otherwise ?call}
  {count-uses (let ((?x ?e) ...) ?body)} do {note-arity ?e ?x} ... do {count-uses ?e} ...
    => {count-uses ?body}
  {count-uses (letrec* ((?x ?e) ...) ?body)} do {note-arity ?e ?x} ... do {count-own-uses ?e ?x} ...
    => {count-uses ?body}

  function {note-arity Expr Local} -> ()
  {note-arity (lambda (?x ...) ?_) ?f} => {set! {arity ?f} {size (?x ...)}}
  {note-arity ?_ ?_} => ()

  function {count-own-uses Expr Local} -> ()
  {count-own-uses ?value ?x} where ?before = {times-used ?x} do {count-uses ?value}
    => {set! {times-used-by-itself ?x} {- {times-used ?x} ?before}}
