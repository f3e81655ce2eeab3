format: 2
name: round-by-adding-half
about: "Round a float by flooring x + 0.5 unless it is a tie; wrong for 0.49999999999999994 and for odd integers above 2^52, where the sum rounds."
from: core
rules: |
  (prim round ?x)
    => (let ((x ?x))
         (if (if (prim inexact? x) (if (prim > x '0) (prim not (prim = (prim - x (prim floor x)) '0.5)) '#f) '#f)
             (prim floor (prim + x '0.5))
             (prim round x)))
