format: 2
name: or-of-and-retested
about: "Rewrite a guarded call with a false default in the shape of an or, so that its result is tested; wrong because the call is then no tail call."
from: core
rules: |
  (if (prim pair? ?x:local) (app ?g ?a ...) '#f)
    => (let ((t (if (prim pair? ?x) (app ?g ?a ...) '#f))) (if t t '#f))
