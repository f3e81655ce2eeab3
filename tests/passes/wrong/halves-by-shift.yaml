name: halves-by-shift
about: Wrong on purpose; it rounds negative numbers the other way.
from: core
rules: |
  (prim quotient ?e '2) => (prim arithmetic-shift ?e '-1)
