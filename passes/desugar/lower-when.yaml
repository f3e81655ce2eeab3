format: 2
name: lower-when
about: Turn `when` and `unless` into `if`.
from: surface
removes: [when, unless]
rules: |
  (when ?test ?body) => (if ?test ?body (prim void))
  (unless ?test ?body) => (if ?test (prim void) ?body)
examples:
  - in: (when ready (app go))
    out: (if ready (app go) (prim void))
