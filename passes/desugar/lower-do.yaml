format: 2
name: lower-do
about: Turn `do` into a named `let`.
from: surface
removes: [do]
rules: |
  (do ((?name ?start ?step) ...) ?test ?result ?body)
    => (named-let next ((?name ?start) ...) (if ?test ?result (begin ?body (app next ?step ...))))
examples:
  - in: (do ((x xs (prim cdr x))) (prim null? x) x (app f x))
    out: (named-let go ((x xs)) (if (prim null? x) x (begin (app f x) (app go (prim cdr x)))))
