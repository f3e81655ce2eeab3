format: 2
name: effect-context
about: "Keep only the effects of an expression whose value is dropped; one clause is wrong: a sum of two numbers cannot fail, but an expt can, for an exact zero to a negative power."
from: core
rules: |
  (begin ?e ... ?last) => (begin {effects ?e} ... ?last)

  function {effects Expr} -> Expr
  {effects {or '?_ ?_:lambda}} => '#f
  {effects (prim {or cons list vector not eq? eqv? pair? null?} ?a ...)} => (begin {effects ?a} ... '#f)
  {effects (prim ?op ?a ?b)} when {matches? ?op {or + - * expt}}
    => (let ((a ?a) (b ?b)) (if (if (prim number? a) (prim number? b) '#f) '#f (prim ?op a b)))
  {effects (if ?t ?a ?b)} => (if ?t {effects ?a} {effects ?b})
  {effects (let ((?x ?v) ...) ?b)} => (let ((?x ?v) ...) {effects ?b})
  {effects ?e} => ?e
