name: null-by-eq
about: Tests for the empty list with `eq?`.
from: hoisted
rules: |
  (prim null? ?e) => (prim eq? ?e '())
