name: delays-value
about: Wrong on purpose; it moves an effect into a procedure.
from: core
rules: |
  (let ((?x ?e)) (lambda (?p ...) ?body)) => (lambda (?p ...) (let ((?x ?e)) ?body))
