# x / 8   =>  (x + ((x >> 31) & 7)) >> 3
# x / 10  =>  ((high half of x * 0xCCCCCCCD) >> 3) - (x >> 31)
#
# A division takes many times as long as a product. Shifts round down and C rounds towards zero,
# so both forms correct a negative `x`, for which `x >> 31` is -1.
format: 2
name: divide-by-constants
about: Divide by a constant with products and shifts.
from: flow
uses: [folding]
rules: |
  state {code} -> (List Instruction)

  (block ?label ?instruction ... ?exit) do {set! {code} ()}
    do {emit {code} {reduce ?instruction}} ... where ?last = {reduce ?exit}
    => (block ?label {code} ... ?last)

  function {reduce Expr} -> Expr otherwise map
  {reduce (binary divide ?e ?d:integer)} when {> ?d 1} => {divided {named {reduce ?e}} ?d}
  {reduce (binary remainder ?e ?d:integer)} when {> ?d 1} where ?x = {named {reduce ?e}}
    => (binary subtract ?x (binary multiply {divided ?x ?d} ?d))

  ; The dividend is read more than once.
  function {named Expr} -> Atom
  {named ?x:Atom} => ?x
  {named ?e} where ?t = {fresh-symbol t} do {emit {code} (set ?t ?e)} => ?t

  function {divided Atom Integer} -> Expr
  {divided ?x ?d} when {power-of-two? ?d}
    => (binary shift-right (binary add (binary bit-and {sign ?x} {- ?d 1}) ?x) {log2 ?d})
  ; The factor is 2^(31+k) / d, rounded up. It lies above the greatest `int`, so the product is
  ; taken with 2^32 less, and adding `x` to the high half makes up for that.
  {divided ?x ?d} where ?k = {log2 ?d} where ?factor = {+ {quotient {shift-left 1 {+ 31 ?k}} ?d} 1}
    where ?high = (binary add (binary multiply-high ?x {signed 32 ?factor}) ?x)
    => (binary subtract (binary shift-right ?high {- ?k 1}) {sign ?x})

  function {sign Atom} -> Expr
  {sign ?x} => (binary shift-right ?x 31)
examples:
  - call: "{divided x 8}"
    out: (binary shift-right (binary add (binary bit-and (binary shift-right x 31) 7) x) 3)
  - call: "{divided x 10}"
    out: |
      (binary subtract (binary shift-right (binary add (binary multiply-high x -858993459) x) 3)
                       (binary shift-right x 31))
