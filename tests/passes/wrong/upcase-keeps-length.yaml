name: upcase-keeps-length
about: Wrong on purpose; one letter may become two.
from: core
rules: |
  (prim string-length (prim string-upcase ?s)) => (prim string-length ?s)
