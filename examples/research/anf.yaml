# (prim + (app f x) (let ((y '1)) y))  =>  (let ((t (app f x))) (let ((y '1)) (prim + t y)))
#
# After Flanagan, Sabry, Duba and Felleisen: `?k` is the rest of the expression, with a hole in it.
format: 2
name: anf
about: Name every intermediate value, so that each operand is an atom.
from: core
needs: [unique-names, locals-unassigned]
rules: |
  {program ?item ...} => {term ?item} ...

  function {term Expr} -> Expr otherwise map
  {term ?e} => {normal ?e {fn ?result => ?result}}

  function {normal Expr (Expr -> Expr)} -> Expr
  {normal {or (let () ?last) (begin ?last)} ?k} => {normal ?last ?k}
  {normal (let ((?x ?e) ?more ...) ?body) ?k}
    => {normal ?e {fn ?value => (let ((?x ?value)) {normal (let (?more ...) ?body) ?k})}}
  {normal (begin ?first ?rest ...) ?k}
    => {normal ?first {fn ?effect => (begin ?effect {normal (begin ?rest ...) ?k})}}
  {normal (letrec* ((?f ?e) ...) ?body) ?k} => (letrec* ((?f {term ?e}) ...) {normal ?body ?k})
  {normal (if ?e ?a ?b) ?k} => {name (?e) () {fn (?v) => {?k (if ?v {term ?a} {term ?b})}}}
  {normal (set! ?x ?e) ?k} => {name (?e) () {fn (?v) => {?k (set! ?x ?v)}}}
  {normal (app ?e ...) ?k} => {name (?e ...) () {fn (?v ...) => {?k (app ?v ...)}}}
  {normal (prim ?op ?e ...) ?k} => {name (?e ...) () {fn (?v ...) => {?k (prim ?op ?v ...)}}}
  {normal (again ?l ?e ...) ?k} => {name (?e ...) () {fn (?v ...) => {?k (again ?l ?v ...)}}}
  {normal (loop ?l ((?x ?e) ...) ?body) ?k}
    => {name (?e ...) () {fn (?v ...) => {?k (loop ?l ((?x ?v) ...) {term ?body})}}}
  {normal (lambda ?params ?body) ?k} => {?k (lambda ?params {term ?body})}
  {normal ?leaf ?k} => {?k ?leaf}

  ; A global is no atom, since a later operand may assign it.
  function {name (List Expr) (List Expr) ((List Expr) -> Expr)} -> Expr
  {name () ?atoms ?k} => {?k ?atoms}
  {name (?e ?rest ...) (?done ...) ?k} where ?next = {fn ?v => {name (?rest ...) (?done ... ?v) ?k}}
    => {normal ?e {fn ?v => {if {atom? ?v} {?next ?v} (let ((t ?v)) {?next t})}}}
  function {atom? Expr} -> Boolean
  {atom? ?e} => {matches? ?e {or ?_:local ?_:quote}}
examples:
  - in: (lambda (f x) (prim + (app f x) (let ((y '1)) y)))
    out: (lambda (f x) (let ((u (app f x))) (let ((y '1)) (prim + u y))))
  - in: (lambda (x) (app g (if (prim null? x) '0 x)))
    out: (lambda (x) (let ((f g)) (let ((c (prim null? x))) (let ((v (if c '0 x))) (app f v)))))
