name: flat-begin
about: Flattens nested sequences.
from: core
rules: |
  (begin ?a ... (begin ?b ...) ?c ...) => (begin ?a ... ?b ... ?c ...)
