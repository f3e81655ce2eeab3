format: 2
name: divide-by-wide-magic
about: "Divide a 32-bit natural number by a constant with a multiply and a shift that are wide enough."
from: core
rules: |
  (prim quotient ?x '?d:integer) when {<= 3 ?d} when {<= ?d 1024}
    where ?m = {+ {quotient 4398046511104 ?d} 1}
    => (let ((x ?x))
         (if (if (prim exact-integer? x) (prim <= '0 x '4294967295) '#f)
             (prim arithmetic-shift (prim * x '?m) '-42)
             (prim quotient x '?d)))
