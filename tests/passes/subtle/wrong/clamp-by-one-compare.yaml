format: 2
name: clamp-by-one-compare
about: "Open-code max of two floats as a compare and select; wrong when the one that the compare drops is a NaN."
from: core
rules: |
  (prim max ?a ?b)
    => (let ((a ?a) (b ?b))
         (if (if (prim real? a) (if (prim real? b) (if (prim inexact? a) (prim inexact? b) '#f) '#f) '#f)
             (if (prim < a b) b (if (prim = a b) (prim max a b) a))
             (prim max a b)))
