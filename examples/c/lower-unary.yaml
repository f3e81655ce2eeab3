# -a  ~a  !a  ++x  x++  =>  0 - a   a ^ -1   a == 0   x += 1   (x += 1) - 1
format: 2
name: lower-unary
about: Write each unary operator with a binary one.
from: c
after: [check-types]
removes: [unary, increment, decrement, post-increment, post-decrement]
rules: |
  (unary plus ?a) => ?a
  (unary negate ?a) => (binary subtract 0 ?a)
  (unary complement ?a) => (binary bit-xor ?a -1)
  (unary not ?a) => (binary equal ?a 0)
  (increment ?x) => (update add ?x 1)
  (decrement ?x) => (update subtract ?x 1)

  ; Undoing the step gives the old value with no temporary, and cannot overflow.
  (post-increment ?x) => (binary subtract (update add ?x 1) 1)
  (post-decrement ?x) => (binary add (update subtract ?x 1) 1)
examples:
  - in: (function (plain) f (x) (return (unary not (post-increment x))))
    out: (function (plain) f (x) (return (binary equal (binary subtract (update add x 1) 1) 0)))
