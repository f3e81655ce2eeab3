name: append-nothing
about: Wrong on purpose; the result has to be a copy.
from: core
rules: |
  (prim append ?a '()) => (let ((a ?a)) (begin (prim length a) a))
