name: folds-wrongly
about: Wrong on purpose; it folds a subtraction backwards.
from: core
rules: |
  (prim - '?a:integer '?b:integer) where ?c = (- ?b ?a) => '?c
