format: 2
name: direct-lets
about: Turn a call to a lambda that is written in place into a `let`.
from: core
# Sequences of different lengths do not repeat together, so a wrong call stays and fails.
strategy: fixpoint
rules: |
  (app (lambda (?name ...) ?body) ?value ...) => (let ((?name ?value) ...) ?body)
  (prim call-with-values (lambda () ?producer) ?consumer:lambda)
    => (prim %apply-values ?consumer ?producer)
  (prim %apply-values (lambda (?name ...) ?body) (prim values ?first ?second ?more ...))
    when {= {size (?name ...)} {size (?first ?second ?more ...)}}
    => (app (lambda (?name ...) ?body) ?first ?second ?more ...)
examples:
  - in: (app (lambda (x y) x) a b)
    out: (let ((x a) (y b)) x)
  - in: (app (lambda (x y) x) a)
    out: (app (lambda (x y) x) a)
  - in: (prim call-with-values (lambda () (prim values a b)) (lambda (x y) y))
    out: (let ((x a) (y b)) y)
