# static int a; extern int a; int g(void); int f(void) { static int n.1 = 5; ... }
#   =>  static int a = 0; static int n.1 = 5; int f(void) { ... }
#
# Afterwards each static variable that this file defines has one declaration, with its value, and
# each function says its own linkage. Only automatic variables are still declared in blocks.
format: 2
name: gather-statics
about: Merge the declarations of each static variable and function, and check that they agree.
from: c
after: [check-types, evaluate-constants]
removes: [extern, prototype]
rules: |
  ; `(static)` is internal linkage, and `(plain)` is external.
  state {linkage Symbol} -> Storage
  state {defined? Symbol} -> Boolean otherwise #f
  state {initial-values} -> (Map Symbol Expr)

  {program ?top ...} where (?f ...) = ({at-file-scope ?top} ...)
    where ((?x ?value) ...) = {initial-values}
    => (declare {linkage ?x} (initialised ?x ?value)) ... ?f ...

  function {at-file-scope Top} -> Top ...
  {at-file-scope (declare ?storage ?d ...)} do {note ?d ?storage} ... => {nothing}
  {at-file-scope ?f@(function ?storage ?name (?x ...) ?item ...)}
    do {link-function ?f ?name ?storage} do {define ?f ?name}
    => (function {linkage ?name} ?name (?x ...) {in-block ?item} ...)

  function {in-block Item} -> Item otherwise map
  {in-block (declare ?storage ?d ...)} => (declare (plain) {if-automatic ?d ?storage} ...)

  function {if-automatic Declarator Storage} -> Declarator ...
  {if-automatic ?d@{not ?_:prototype} (plain)} => ?d
  {if-automatic ?d ?storage} do {note ?d ?storage} => {nothing}

  function {note Declarator Storage} -> ()
  {note ?d@(prototype ?f ?_ ...) ?storage} => {link-function ?d ?f ?storage}
  {note ?d@(variable ?x) (extern)} => {link ?d ?x (extern)}
  ; A tentative definition: zero, unless another declaration gives a value.
  {note ?d@(variable ?x) ?storage} do {link ?d ?x ?storage}
    => {set! {initial-values} {put {initial-values} ?x {get-or {initial-values} ?x 0}}}
  {note ?d@(initialised ?x ?value) ?storage} do {link ?d ?x ?storage} do {define ?d ?x}
    => {set! {initial-values} {put {initial-values} ?x ?value}}

  ; A function with no storage class is `extern`.
  function {link-function Tree Symbol Storage} -> ()
  {link-function ?place ?f ?storage} => {link ?place ?f {if {= ?storage (plain)} (extern) ?storage}}

  ; `extern` goes along with an earlier declaration, if there is one.
  function {link Tree Symbol Storage} -> ()
  {link ?_ ?x (extern)} where ?_ = {linkage ?x} => ()
  {link ?_ ?x (extern)} => {set! {linkage ?x} (plain)}
  {link ?place ?x ?storage} when {not {= {linkage ?x} ?storage}}
    => {error ?place "`{?x}` is declared both with and without `static`"}
  {link ?_ ?x ?storage} => {set! {linkage ?x} ?storage}

  function {define Tree Symbol} -> ()
  {define ?place ?x}
    => {if {defined? ?x} {error ?place "`{?x}` is already defined"} {set! {defined? ?x} #t}}
examples:
  - in: |
      (declare (static) (variable a) (prototype f)) (declare (extern) (variable a) (variable b))
      (function (plain) f () (declare (static) (initialised n 5)))
    out: |
      (declare (static) (initialised a 0)) (declare (static) (initialised n 5))
      (function (static) f () (declare (plain)))
  - in: (declare (static) (variable a)) (declare (plain) (variable a))
    error: [with and without]
