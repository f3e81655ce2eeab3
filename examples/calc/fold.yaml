name: fold
about: Work out what depends on numbers alone.
from: calc
rules: |
  (add ?a:integer ?b:integer) where ?sum = (+ ?a ?b) => ?sum
  (multiply ?a:integer ?b:integer) where ?product = (* ?a ?b) => ?product
  (multiply ?a 1) => ?a
examples:
  - in: (let x 5 (multiply x (add 0 1)))
    out: (let x 5 x)
