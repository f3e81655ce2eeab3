format: 2
name: divide-by-magic
about: "Divide a small natural number by a constant with a multiply and a shift; wrong near the top of the 32-bit range, where the magic number is one bit short."
from: core
rules: |
  (prim quotient ?x '?d:integer) when {<= 3 ?d} when {<= ?d 1000}
    where ?m = {+ {quotient 17179869184 ?d} 1}
    => (let ((x ?x))
         (if (if (prim exact-integer? x) (prim <= '0 x '4294967295) '#f)
             (prim arithmetic-shift (prim * x '?m) '-34)
             (prim quotient x '?d)))
