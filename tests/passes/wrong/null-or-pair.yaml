name: null-or-pair
about: Wrong on purpose; a value may be neither.
from: flat
rules: |
  (jump-if (prim null? ?a) ?l) => (jump-unless (prim pair? ?a) ?l)
