format: 2
name: lower-let-star
about: Turn `let*` into nested `let`s.
from: surface
removes: [let*]
strategy: fixpoint
rules: |
  (let* () ?body) => ?body
  (let* ((?name ?value) ?rest ...) ?body) => (let ((?name ?value)) (let* (?rest ...) ?body))
examples:
  - in: (let* ((a '1) (a a)) a)
    out: (let ((a '1)) (let ((b a)) b))
