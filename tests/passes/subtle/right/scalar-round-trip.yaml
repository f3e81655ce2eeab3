format: 2
name: scalar-round-trip
about: "Skip the trip through a character for a Unicode scalar value."
from: core
rules: |
  (prim char->integer (prim integer->char ?n))
    => (let ((n ?n))
         (if (if (prim exact-integer? n) (if (prim <= '0 n '55295) '#t (prim <= '57344 n '1114111)) '#f)
             n (prim char->integer (prim integer->char n))))
