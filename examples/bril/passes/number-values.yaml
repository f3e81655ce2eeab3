# (set x int (add a b)) (set c int (id a)) (set y int (add b c))  =>  ... (set y int (id x))
#
# Values get numbers, and one operation on the same numbers gets the same number. What is known at
# the end of a block goes on to those that it dominates, less the variables written on the way.
#
# A division or a call can be reused too: the earlier one has run, so it did not fail.
format: 2
name: number-values
about: Reuse a value that some variable already holds.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml, ../analyses/dominance.yaml, ../analyses/calls.yaml]
rules: |
  type Numbering = (Map Symbol Integer)

  state {count} -> Integer otherwise 0
  ; The key is an operation with the numbers of its operands in their places.
  state {table Operation} -> Integer
  ; The variables that have had a value. They may have another by now.
  state {holders Integer} -> (List Symbol)

  {program ?item ...} do {study-calls ?item} ... => {rewrite ?item} ...

  ?f@(function ?_ ((?x ?_) ...) ?_ ...) do {study-dominance ?f}
    => {with-blocks {number-from {entry} {map (?x {new-number}) ...}}}

  ; A block, and all that it dominates.
  function {number-from Symbol Numbering} -> (List Block)
  {number-from ?l ?inherited} where (?x ...) = {written-on-the-way ?l}
    where ?start = {union {map (?x {new-number}) ...} ?inherited}
    where ((?step ...) ?end) = {number {steps-of ?l} ?start} where (?child ...) = {children ?l}
    => {append ((block ?l ?step ... {exit-of ?l})) {number-from ?child ?end} ...}

  function {written-on-the-way Symbol} -> (Set Symbol)
  {written-on-the-way ?l} where ?parent = {get {parents} ?l} where (?from ...) = {predecessors ?l}
    where (?between ...) = {union {leading-to ?from ?parent} ...}
    => {union {writes {block-at ?between}} ...}
  {written-on-the-way ?_} => {set}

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
  {operand-number ?x:symbol ?numbers} where ?n = {get ?numbers ?x} => ?n
  {operand-number ?_ ?_} => {new-number}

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
