format: 2
name: double-not
about: Wrong for a word that is neither 0 nor 1.
from: ../stack.yaml
rules: |
  (code ?p ... (not) (not) ?q ...) => (code ?p ... ?q ...)
