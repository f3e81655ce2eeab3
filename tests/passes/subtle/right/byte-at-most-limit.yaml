format: 2
name: byte-at-most-limit
about: "A byte is never above 255; the load stays, as it may fail."
from: core
rules: |
  (prim <= ?load@(prim bytevector-u8-ref ?_ ?_) '?n:integer) when {>= ?n 255} => (begin ?load '#t)
