name: forgets-to-swap
about: Wrong on purpose; it inverts a branch.
from: core
rules: |
  (if (prim not ?c) ?a ?b) => (if ?c ?a ?b)
