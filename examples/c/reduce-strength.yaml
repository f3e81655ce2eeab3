# x * 9   =>  (x << 3) + x
# x / 8   =>  (x + ((x >> 31) & 7)) >> 3
# x / 10  =>  ((high half of x * 0x66666667) >> 2) - (x >> 31)
#
# A division takes many times as long as a product. Shifts round down and C rounds towards zero,
# so both quotients correct a negative `x`, for which `x >> 31` is -1.
format: 2
name: reduce-strength
about: Divide and multiply by constants with cheaper operations.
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
    => (binary subtract ?x {times {divided ?x ?d} ?d})
  {reduce (binary multiply ?e ?n:integer)} => {times {reduce ?e} ?n}

  function {times Expr Integer} -> Expr
  {times ?e ?n} when {power-of-two? ?n} => (binary shift-left ?e {log2 ?n})
  {times ?e ?n} when {power-of-two? {- ?n 1}} where ?x = {named ?e}
    => (binary add {times ?x {- ?n 1}} ?x)
  {times ?e ?n} => (binary multiply ?e ?n)

  ; For an operand that is read more than once.
  function {named Expr} -> Atom
  {named ?x:Atom} => ?x
  {named ?e} where ?t = {fresh-symbol t} do {emit {code} (set ?t ?e)} => ?t

  function {divided Atom Integer} -> Expr
  {divided ?x ?d} when {power-of-two? ?d}
    => (binary shift-right (binary add (binary bit-and {sign ?x} {- ?d 1}) ?x) {log2 ?d})
  ; The factor is 2^(32+k) / d, rounded up. This takes the first k at which the rounding is too
  ; small to show in any quotient.
  {divided ?x ?d} where (?_ ... ?k ?_ ...) = {range 0 {log2 ?d}}
    where ?scale = {shift-left 1 {+ 32 ?k}} where ?factor = {+ {quotient ?scale ?d} 1}
    when {<= {- {* ?factor ?d} ?scale} {shift-left 2 ?k}}
    => (binary subtract (binary shift-right {high-half ?x ?factor} ?k) {sign ?x})

  ; A factor above the greatest `int` is taken with 2^32 less, and adding `x` makes up for that.
  function {high-half Atom Integer} -> Expr
  {high-half ?x ?factor} when {= ?factor {signed 32 ?factor}} => (binary multiply-high ?x ?factor)
  {high-half ?x ?factor} => (binary add (binary multiply-high ?x {signed 32 ?factor}) ?x)

  function {sign Atom} -> Expr
  {sign ?x} => (binary shift-right ?x 31)
examples:
  - call: "{divided x 8}"
    out: (binary shift-right (binary add (binary bit-and (binary shift-right x 31) 7) x) 3)
  - call: "{divided x 10}"
    out: |
      (binary subtract (binary shift-right (binary multiply-high x 1717986919) 2)
                       (binary shift-right x 31))
