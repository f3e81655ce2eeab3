# (mov 1 a) (call g 0) (binary add a %eax)  =>  (mov 1 %ebx) (call g 0) (binary add %ebx %eax)
#
# Chaitin's method, with Briggs's optimism. A variable with fewer neighbours than there are
# registers is sure to get one, so it is set aside, which may free others in turn. When none is
# left, the cheapest is set aside anyway. Each then takes a register in the reverse order, or is
# spilled to a slot of the frame if its neighbours have them all.
format: 2
name: colour
about: Give each variable a register, or else a slot.
from: x86
uses: [interference, loop-weights, registers]
rules: |
  ; The degree counts the neighbours that are still in the graph.
  state {degree Symbol} -> Integer
  state {in-graph? Symbol} -> Boolean otherwise #f
  state {set-aside} -> (List Symbol)
  state {cost Symbol} -> Integer otherwise 0
  state {slots} -> Integer

  (function ?linkage ?name ?block@(block ?label ?_ ... ?_) ...)
    where (?x ...) = {build-graph (?block ...)}
    do {weigh (?block ...)} do {clear! cost} do {count-uses ?block {weight ?label}} ...
    do {set! {slots} 0}
    where ?homes = {fold-left {reverse {removal-order (?x ...)}} {map} choose-home}
    => (function ?linkage ?name {rehouse ?block ?homes} ...)

  ; The cost of spilling a variable is how often it would be read and written.
  function {count-uses Place Integer} -> () otherwise each
  {count-uses ?x:symbol ?weight} => {set! {cost ?x} {+ {cost ?x} ?weight}}

  function {removal-order (List Symbol)} -> (List Symbol)
  {removal-order (?x ...)} do {set! {set-aside} ()}
    do {set! {degree ?x} {size {neighbours ?x}}} ... do {set! {in-graph? ?x} #t} ...
    do {take-out-if-easy ?x} ...
    where (?hard ...) = {sort-by {filter (?x ...) {fn ?y => {in-graph? ?y}}} spill-price}
    do {take-out ?hard} ... => {set-aside}

  ; The best variable to spill is seldom used, and in the way of many.
  function {spill-price Symbol} -> Integer
  {spill-price ?x} => {quotient {* 1000 {cost ?x}} {degree ?x}}

  function {take-out-if-easy Symbol} -> ()
  {take-out-if-easy ?x} => {if {< {degree ?x} {register-count}} {take-out ?x} ()}

  ; Registers are never in the graph in this sense, so they count against a degree to the end.
  function {take-out Symbol} -> ()
  {take-out ?x} when {in-graph? ?x} where (?y ...) = {neighbours ?x}
    do {set! {in-graph? ?x} #f} do {emit {set-aside} ?x} do {lose-neighbour ?y} ... => ()
  {take-out ?_} => ()

  function {lose-neighbour Symbol} -> ()
  {lose-neighbour ?x} when {in-graph? ?x}
    do {set! {degree ?x} {- {degree ?x} 1}} => {take-out-if-easy ?x}
  {lose-neighbour ?_} => ()

  ; A register is its own home. So is a variable that has none yet, which thus takes no register.
  function {choose-home (Map Symbol Place) Symbol} -> (Map Symbol Place)
  {choose-home ?homes ?x} where (?y ...) = {neighbours ?x}
    where ?taken = {set {get-or ?homes ?y ?y} ...} where (?_ ... ?free ?_ ...) = {registers}
    when {not {has? ?taken ?free}} => {put ?homes ?x ?free}
  {choose-home ?homes ?x} where ?n = {slots} do {set! {slots} {+ ?n 1}} => {put ?homes ?x (slot ?n)}

  function {rehouse Place (Map Symbol Place)} -> Place otherwise map
  {rehouse ?x:symbol ?homes} => {get-or ?homes ?x ?x}
examples:
  - in: (function external f (block b (mov 1 a) (call g 0) (binary add a %eax) (ret)))
    out: (function external f (block b (mov 1 %ebx) (call g 0) (binary add %ebx %eax) (ret)))
  # Seven variables are live across the call, and only six registers survive it.
  - in: |
      (function external f
        (block b (mov 1 a) (mov 2 b) (mov 3 c) (mov 4 d) (mov 5 e) (mov 6 f) (mov 7 g) (call h 0)
                 (cmp a b) (cmp c d) (cmp e f) (cmp g g) (ret)))
    out: |
      (function external f
        (block b (mov 1 (slot 0)) (mov 2 %r15d) (mov 3 %r14d) (mov 4 %r13d) (mov 5 %r12d)
                 (mov 6 %ebp) (mov 7 %ebx) (call h 0)
                 (cmp (slot 0) %r15d) (cmp %r14d %r13d) (cmp %r12d %ebp) (cmp %ebx %ebx) (ret)))
