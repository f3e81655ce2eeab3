format: 2
name: lower-or
about: Turn `or` into `if`.
from: surface
removes: [or]
strategy: fixpoint
rules: |
  (or) => '#f
  (or ?last) => ?last
  (or ?first ?rest ...) => (let ((value ?first)) (if value value (or ?rest ...)))
examples:
  - in: (or a b)
    out: (let ((v a)) (if v v b))
