format: 2
name: divide-self
about: Wrong for 0, where it loses the failure.
from: ../stack.yaml
rules: |
  (code ?p ... (load ?x) (load ?x) (op div) ?q ...) => (code ?p ... (push 1) ?q ...)
