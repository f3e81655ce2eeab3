format: 2
name: lower-case
about: Turn `case` into `cond`.
from: surface
removes: [case, data-choice, else-choice]
rules: |
  (case ?key (among (?datum ...) ?body) ... (otherwise ?last))
    => (let ((key ?key)) (cond (test (or (prim eqv? key '?datum) ...) ?body) ... (else ?last)))
  (case ?key (among (?datum ...) ?body) ...)
    => (let ((key ?key)) (cond (test (or (prim eqv? key '?datum) ...) ?body) ...))
examples:
  - in: (case n (among (1 2) low) (otherwise high))
    out: (let ((k n)) (cond (test (or (prim eqv? k '1) (prim eqv? k '2)) low) (else high)))
