# (set x int (add a b)) (set c int (id a)) (set y int (add b c))  =>  ... (set y int (id x))
#
# Values get numbers, and one operation on the same numbers gets the same number. This works across
# blocks: where paths join, a variable keeps its number if it has that one on all of them.
#
# A division or a call can be reused too: the earlier one has run, so it did not fail.
format: 2
name: number-values
about: Reuse a value that some variable already holds.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml, ../analyses/calls.yaml]
rules: |
  type Numbering = (Map Symbol Integer)

  state {count} -> Integer otherwise 0
  ; The key is an operation with the numbers of its operands in their places.
  state {table Operation} -> Integer
  ; The variables that have had a value. They may have another by now.
  state {holders Integer} -> (List Symbol)
  state {leaving Symbol} -> Numbering

  {program ?item ...} do {study-calls ?item} ... => {rewrite ?item} ...

  ?f:function do {study ?f} => {map-blocks number-block}

  ; `map-blocks` comes to a block after its predecessors, except those whose edge goes back.
  function {number-block Block} -> Block
  {number-block ?block@(block ?l ?step ... ?exit)} where ?inherited = {arriving ?l}
    where (?x ...) = {reads ?block} where ?start = {union ?inherited {map (?x {new-number}) ...}}
    where ((?new ...) ?end) = {number (?step ...) ?start} do {set! {leaving ?l} ?end}
    => (block ?l ?new ... ?exit)

  function {arriving Symbol} -> Numbering
  {arriving ?l} where (?first ?other ...) = {difference {predecessors ?l} {latches ?l}}
    where (?x ...) = {written-in-cycles ?l}
    => {remove {intersection {leaving ?first} {leaving ?other} ...} ?x ...}
  {arriving ?_} => {map}

  ; What may be written between the start of a block and coming back to it.
  function {written-in-cycles Symbol} -> (Set Symbol)
  {written-in-cycles ?l} where (?from ...) = {latches ?l}
    where (?inside ...) = {union {leading-to ?from ?l} ...} => {writes ({block-at ?inside} ...)}

  function {number Step Numbering} -> (Step Numbering) otherwise thread
  {number (set ?x ?type ?e) ?numbers} where ?n = {number-of ?e ?numbers}
    where ?cheapest = {reuse ?e ?n ?numbers} do {emit {holders ?n} ?x}
    => ((set ?x ?type ?cheapest) {put ?numbers ?x ?n})

  function {reuse Operation Integer Numbering} -> Operation
  ; A constant is better than a copy of it.
  {reuse ?e@{or ?_:const (id ?_:Constant)} ?_ ?_} => ?e
  {reuse ?_ ?n ?numbers} where (?_ ... ?x ?_ ...) = {holders ?n} when {= {get ?numbers ?x} ?n}
    => (id ?x)
  {reuse ?e ?_ ?_} => ?e

  function {number-of Operation Numbering} -> Integer
  {number-of {or (id ?a) (const ?a)} ?numbers} => {operand-number ?a ?numbers}
  {number-of (call ?f ?_ ...) ?_} when {may-print? ?f} => {new-number}
  {number-of ?e ?numbers} => {look-up {canonical-order {with-numbers ?e ?numbers}}}

  function {with-numbers Operand Numbering} -> Operand otherwise map
  {with-numbers ?a ?numbers} => {operand-number ?a ?numbers}

  function {operand-number Operand Numbering} -> Integer
  {operand-number ?c:Constant ?_} => {look-up (const ?c)}
  {operand-number ?x:symbol ?numbers} => {get ?numbers ?x}

  function {canonical-order Operation} -> Operation
  {canonical-order (add ?a ?b)} => (add {min ?a ?b} {max ?a ?b})
  {canonical-order (mul ?a ?b)} => (mul {min ?a ?b} {max ?a ?b})
  {canonical-order (eq ?a ?b)} => (eq {min ?a ?b} {max ?a ?b})
  {canonical-order (and ?a ?b)} => (and {min ?a ?b} {max ?a ?b})
  {canonical-order (or ?a ?b)} => (or {min ?a ?b} {max ?a ?b})
  {canonical-order (gt ?a ?b)} => (lt ?b ?a)
  {canonical-order (ge ?a ?b)} => (le ?b ?a)
  {canonical-order ?e} => ?e

  function {look-up Operation} -> Integer
  {look-up ?key} where ?n = {table ?key} => ?n
  {look-up ?key} do {set! {table ?key} {new-number}} => {table ?key}

  function {new-number} -> Integer
  {new-number} do {set! {count} {+ {count} 1}} => {count}
examples:
  - in: |
      (function f ((a int) (b int)) int
        (block one (set x int (add a b)) (set c int (id a)) (jmp two))
        (block two (set y int (add b c)) (ret y)))
    out: |
      (function f ((a int) (b int)) int
        (block one (set x int (add a b)) (set c int (id a)) (jmp two))
        (block two (set y int (id x)) (ret y)))
  - in: |
      (function f ((a int)) void
        (block one (set x int (mul a a)) (jmp loop))
        (block loop (set a int (mul a a)) (jmp loop)))
    out: |
      (function f ((a int)) void
        (block one (set x int (mul a a)) (jmp loop))
        (block loop (set a int (mul a a)) (jmp loop)))
