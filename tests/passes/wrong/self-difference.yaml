name: self-difference
about: Wrong on purpose; it is wrong for floats.
from: core
rules: |
  (prim - ?x:local ?x) => '0
