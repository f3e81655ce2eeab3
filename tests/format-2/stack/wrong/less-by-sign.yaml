format: 2
name: less-by-sign
about: Wrong when the subtraction overflows.
from: ../stack.yaml
rules: |
  (code ?p ... (op sub) (push 0) (op lt) ?q ...) => (code ?p ... (op lt) ?q ...)
