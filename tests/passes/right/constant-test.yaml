name: constant-test
about: Picks the branch of a constant test.
from: core
rules: |
  (if '#f ?a ?b) => ?b
  (if '?_ ?a ?b) => ?a
