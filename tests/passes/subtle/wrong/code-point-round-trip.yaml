format: 2
name: code-point-round-trip
about: "Skip the trip through a character for a code in range; wrong for surrogates, which must be an error."
from: core
rules: |
  (prim char->integer (prim integer->char ?n))
    => (let ((n ?n))
         (if (if (prim exact-integer? n) (prim <= '0 n '1114111) '#f) n (prim char->integer (prim integer->char n))))
