name: folds-sum
about: Adds constants.
from: core
rules: |
  (prim + '?a:integer '?b:integer) where ?c = (+ ?a ?b) => '?c
