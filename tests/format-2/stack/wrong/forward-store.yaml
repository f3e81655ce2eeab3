format: 2
name: forward-store
about: Wrong if the variable is read again.
from: ../stack.yaml
rules: |
  (code ?p ... (store ?x) (load ?x) ?q ...) => (code ?p ... ?q ...)
