name: append-no-text
about: Wrong on purpose; the result has to be a new string.
from: core
rules: |
  (prim string-append ?s '"") => (let ((s ?s)) (begin (prim string-length s) s))
