format: 2
name: negate-exact-difference
about: "Negate a difference by swapping, for exact integers only."
from: core
rules: |
  (prim - (prim - ?a ?b))
    => (let ((a ?a) (b ?b)) (if (if (prim exact-integer? a) (prim exact-integer? b) '#f) (prim - b a) (prim - (prim - a b))))
