format: 2
name: negate-divisor
about: Wrong only for a divisor of -2147483648.
from: ../stack.yaml
rules: |
  (code ?p ... (neg) (op div) ?q ...) => (code ?p ... (op div) (neg) ?q ...)
