format: 2
name: drop-zero
from: sums
rules: |
  (binary add {or 0 (negate 0)} ?e) => ?e
