name: equal-branches
about: Merges equal branches, and keeps the test.
from: core
rules: |
  (if ?c ?x ?x) => (begin ?c ?x)
