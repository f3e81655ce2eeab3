format: 2
name: lower-cond
about: Turn `cond` into `if`.
from: surface
removes: [cond, test-clause, value-clause, arrow-clause, else-clause]
strategy: fixpoint
rules: |
  (cond) => (prim void)
  (cond (else ?body) ?rest ...) => ?body
  (cond (test ?test ?body) ?rest ...) => (if ?test ?body (cond ?rest ...))
  (cond (value ?test) ?rest ...) => (or ?test (cond ?rest ...))
  (cond (pass ?test ?receiver) ?rest ...)
    => (let ((value ?test)) (if value (app ?receiver value) (cond ?rest ...)))
examples:
  - in: (cond (test a b) (pass c f) (else d))
    out: (if a b (let ((v c)) (if v (app f v) d)))
