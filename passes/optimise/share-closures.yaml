# (letrec* ((f (lambda () ... a b c d e g)) (g (lambda () ... f))) body)
#   =>  (let ((shared (prim vector a b c d e)))
#         (letrec* ((f (lambda () ... (prim vector-ref shared '0) ...)) ...) body))
#
# Procedures that call one another live equally long, so one closure serves them all. `lift-known`
# then passes it as an argument. After Keep, Hearn and Dybvig, "Optimizing closures in O(0) time".
# A file of your own with this name comes first.
format: 2
name: share-closures
about: Give procedures that call one another, and are only called, one closure between them.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
introduces: [let, prim, quote]
before: [lift-known]
options:
  least:
    default: 5
    about: The fewest free variables that are put in a shared closure.
uses: [scheme-forms, scheme-uses]
rules: |
  type Homes = (Map Local Expr)

  {program ?item ...} => {if {has-group? ?item} {share-item ?item} ?item} ...

  function {has-group? Expr} -> Boolean otherwise or
  {has-group? (letrec* (?_ ?_ ?_ ...) ?_)} => #t

  function {share-item Top} -> Top
  {share-item ?item} do {count-procedure-uses ?item} => {share ?item}

  function {share Expr} -> Expr otherwise map
  {share ?group@(letrec* ((?f (lambda (?_ ...) ?_)) ...) ?_)} when {> {size (?f ...)} 1}
    when {and {well-known? ?f} ...} where (letrec* ((?_ ?e:lambda) ...) ?body) = ?group
    where (?x ...) = {filter {distinct {append {free-in-order ?e} ...}} is-value?}
    when {>= {size (?x ...)} ?least} where (?n ...) = {range 0 {size (?x ...)}}
    where ?shared = {fresh shared} where ?homes = {map (?x (prim vector-ref ?shared '?n)) ...}
    => (let ((?shared (prim vector ?x ...)))
         (letrec* ((?f {enter ?e ?homes}) ...) {share ?body}))

  ; A procedure in the closure would no longer be only called, and could not be lifted.
  function {is-value? Local} -> Boolean
  {is-value? ?x} => {< {arity ?x} 0}

  ; A lambda inside gets the values that it needs, so that it does not keep the others alive.
  function {enter lambda Homes} -> Expr
  {enter (lambda (?x ... . ?rest ...) ?body) ?homes}
    where (?old ...) = {filter {distinct {captured ?body}} {fn ?y => {has? ?homes ?y}}}
    where (?new ...) = ({fresh ?old} ...)
    => (lambda (?x ... . ?rest ...)
         {bind ((?new {get ?homes ?old}) ...)
           {share {move ?body {union {map (?old ?new) ...} ?homes}}}})

  function {captured Expr} -> (List Local) otherwise append
  {captured ?e:lambda} => {free-in-order ?e}

  function {move Expr Homes} -> Expr otherwise map
  {move ?x:local ?homes} => {get-or ?homes ?x ?x}
examples:
  - options: {least: 2}
    in: |
      (lambda (a b)
        (letrec* ((f (lambda () (app g a))) (g (lambda (x) (app x (app f) (lambda () b))))) (app f)))
    out: |
      (lambda (a b)
        (let ((shared (prim vector a b)))
          (letrec* ((f (lambda () (app g (prim vector-ref shared '0))))
                    (g (lambda (x)
                         (let ((b (prim vector-ref shared '1))) (app x (app f) (lambda () b))))))
            (app f))))
