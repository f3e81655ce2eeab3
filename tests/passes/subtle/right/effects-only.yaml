format: 2
name: effects-only
about: "Keep only the effects of an expression whose value is dropped, with its errors in their order."
from: core
rules: |
  (begin ?e ... ?last) => (begin {effects ?e} ... ?last)

  function {effects Expr} -> Expr
  {effects {or '?_ ?_:lambda}} => '#f
  {effects (prim {or cons list vector not eq? eqv? pair? null?} ?a ...)} => (begin {effects ?a} ... '#f)
  {effects (prim ?op ?a ?b)} when {matches? ?op {or + - *}}
    => (let ((a ?a) (b ?b)) (if (if (prim number? a) (prim number? b) '#f) '#f (prim ?op a b)))
  {effects (if ?t ?a ?b)} => (if ?t {effects ?a} {effects ?b})
  {effects (let ((?x ?v) ...) ?b)} => (let ((?x ?v) ...) {effects ?b})
  {effects ?e} => ?e
