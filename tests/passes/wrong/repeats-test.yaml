name: repeats-test
about: Wrong on purpose; it evaluates the first operand of `or` twice.
from: surface
rules: |
  (or ?a ?b) => (if ?a ?a ?b)
