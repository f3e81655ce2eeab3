# Keeps each variable for which `is-assigned` holds in a box.
#
# (lambda (x) (set! x x))  =>  (lambda (x.1) (let ((x (prim %box x.1))) (prim %set-box! x ...)))
format: 2
name: scheme-boxes
from: core
uses: [scheme-assigned, scheme-forms]
functions: |
  function {box-item Top} -> Top
  {box-item ?item} => {if {assigns? ?item} {box ?item} ?item}

  function {box Expr} -> Expr otherwise map
  {box ?x:local} when {is-assigned ?x} => (prim %unbox ?x)
  {box (set! ?x:local ?e)} when {is-assigned ?x} => (prim %set-box! ?x {box ?e})
  ; With more values, a continuation captured in a later one would share this one's box.
  {box (let ((?x ?e)) ?body)} when {is-assigned ?x} => (let ((?x (prim %box {box ?e}))) {box ?body})
  {box (let ((?x ?e) ...) ?body)} where (?bare ...) = ({bare ?x} ...)
    => (let ((?bare {box ?e}) ...) {bind ({boxing ?x ?bare} ...) {box ?body}})
  {box (loop ?label ((?x ?e) ...) ?body)} where (?bare ...) = ({bare ?x} ...)
    => (loop ?label ((?bare {box ?e}) ...) {bind ({boxing ?x ?bare} ...) {box ?body}})
  {box (lambda (?x ... . ?rest ...) ?body)}
    where (?bare ...) = ({bare ?x} ...) where (?bare-rest ...) = ({bare ?rest} ...)
    => (lambda (?bare ... . ?bare-rest ...)
         {bind ({boxing ?x ?bare} ... {boxing ?rest ?bare-rest} ...) {box ?body}})

  ; The name for a variable's first value.
  function {bare Local} -> Local
  {bare ?x} => {if {is-assigned ?x} {fresh ?x} ?x}

  function {boxing Local Local} -> (Local Expr) ...
  {boxing ?x ?x} => {nothing}
  {boxing ?x ?bare} => (?x (prim %box ?bare))
