# (binary multiply (binary subtract x 0) 8)  =>  (binary shift-left x 3)
#
# Expressions have no effects, so a rule may drop one. It may also give a value where the left side
# overflows, but must never overflow where the left side does not.
format: 2
name: simplify
about: Apply the laws of algebra.
from: flow
strategy: fixpoint
uses: [folding]
rules: |
  (binary ?op ?a:integer ?b:integer) where ?n = {folded ?op ?a ?b} => ?n

  ; With constants on the right, the rules below need only look there.
  (binary ?op ?n:integer ?x@{not ?_:integer}) when {commutative? ?op} => (binary ?op ?x ?n)

  (binary {or add subtract bit-or bit-xor shift-left shift-right} ?x 0) => ?x
  (binary {or multiply divide} ?x 1) => ?x
  (binary {or multiply divide} ?x -1) => (binary subtract 0 ?x)
  (binary {or multiply bit-and} ?_ 0) => 0
  (binary remainder ?_ 1) => 0
  (binary bit-and ?x -1) => ?x
  (binary multiply ?x ?n:integer) when {power-of-two? ?n} => (binary shift-left ?x {log2 ?n})

  (binary {or subtract bit-xor not-equal less greater} ?x ?x) => 0
  (binary {or equal less-equal greater-equal} ?x ?x) => 1
  (binary {or bit-and bit-or} ?x ?x) => ?x
  (binary add ?x (binary subtract 0 ?y)) => (binary subtract ?x ?y)
  (binary subtract ?x (binary subtract 0 ?y)) => (binary add ?x ?y)
  (binary add (binary add ?x ?a:integer) ?b:integer) where ?sum = {+ ?a ?b}
    when {= ?sum {signed 32 ?sum}} => (binary add ?x ?sum)

  ; A remainder has the sign of `x`, so a mask will do only to see whether it is zero.
  (binary ?op@{or equal not-equal} (binary remainder ?x ?n:integer) 0) when {power-of-two? ?n}
    => (binary ?op (binary bit-and ?x {- ?n 1}) 0)

  ; Comparisons of comparisons.
  (binary not-equal ?test@(binary ?_:Comparison ?_ ?_) 0) => ?test
  (binary equal (binary equal ?a ?b) 0) => (binary not-equal ?a ?b)
  (binary equal (binary not-equal ?a ?b) 0) => (binary equal ?a ?b)
  (binary equal (binary less ?a ?b) 0) => (binary greater-equal ?a ?b)
  (binary equal (binary less-equal ?a ?b) 0) => (binary greater ?a ?b)
  (binary equal (binary greater ?a ?b) 0) => (binary less-equal ?a ?b)
  (binary equal (binary greater-equal ?a ?b) 0) => (binary less ?a ?b)
examples:
  - in: (function external f (x) (block b (return (binary multiply 8 (binary subtract x 0)))))
    out: (function external f (x) (block b (return (binary shift-left x 3))))
  - in: (function external f (x) (block b (return (binary equal (binary less x 1) 0))))
    out: (function external f (x) (block b (return (binary greater-equal x 1))))
