format: 2
name: byte-below-limit
about: "A byte is always below a large enough constant; wrong when the constant is just 255."
from: core
rules: |
  (prim < ?load@(prim bytevector-u8-ref ?_ ?_) '?n:integer) when {>= ?n 255} => (begin ?load '#t)
