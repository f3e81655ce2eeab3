# (set (r 3) '1) (set (r 3) '2) (return (r 3))  =>  (set (r 3) '2) (return (r 3))
#
# What a dead store reads is not live for that, so a whole chain of them goes at once.
format: 2
name: dead-stores
about: Remove the stores to registers that nothing reads.
from: flat
rules: |
  ; Of the entry that is being worked on.
  state {code} -> (List Instruction)
  state {place Symbol} -> Integer

  (?name ?info ?defines ?arity ?instruction ...)
    where (?at ...) = {range 0 {size (?instruction ...)}}
    do {set! {code} (?instruction ...)} do {note ?instruction ?at} ...
    => (?name ?info ?defines ?arity {swept ?instruction {live-out ?at}} ...)

  function {note Instruction Integer} -> ()
  {note (label ?label) ?at} => {set! {place ?label} ?at}
  {note ?_ ?_} => ()

  function {live-in Integer} -> (Set Index) fixpoint union
  {live-in ?at} where ?instruction = {get {code} ?at} where ?after = {live-out ?at}
    where (?kept ...) = {swept ?instruction ?after}
    => {union {difference ?after {writes ?instruction}} {reads ?kept} ...}

  function {live-out Integer} -> (Set Index)
  {live-out ?at} where (?next ...) = {successors {get {code} ?at} ?at}
    => {union {live-in ?next} ...}

  function {successors Instruction Integer} -> (List Integer)
  {successors (jump ?label) ?_} => ({place ?label})
  {successors {or (jump-if ?_ ?label) (jump-unless ?_ ?label)} ?at} => ({place ?label} {+ ?at 1})
  {successors {or ?_:return ?_:Transfer} ?_} => ()
  {successors ?_ ?at} => ({+ ?at 1})

  ; Registers 0 and 1 are the machine's own.
  function {swept Instruction (Set Index)} -> Instruction ...
  {swept (set (r ?n) ?value) ?live} when {> ?n 1} when {not {has? ?live ?n}}
    => {if {harmless? ?value} {nothing} (do ?value)}
  {swept ?instruction ?_} => ?instruction

  function {harmless? Operation} -> Boolean
  {harmless? (prim ?op ?_ ...)} => {has? (pure allocates) {effect ?op}}
  {harmless? ?value} => {matches? ?value {or ?_:Operand ?_:env ?_:closure}}

  function {writes Instruction} -> (Set Index)
  {writes (set (r ?n) ?_)} => {set ?n}
  {writes ?_} => {set}

  function {reads Operation} -> (Set Index) otherwise union
  {reads {or (r ?n) (var cell ?n) (upvalue ?n)}} => {set ?n}
  {reads ?e@{or (app ?base ?count ?_) (call ?base ?count ?_) (call-prim ?base ?count ?_)}}
    => {add {otherwise ?e} {range {+ ?base 2} {+ ?base 2 ?count}} ...}
  function {reads Transfer} -> (Set Index) otherwise union
  {reads ?e@{or (tail-app ?count ?_) (tail-call ?count ?_) (tail-prim ?count ?_)}}
    => {add {otherwise ?e} {range 2 {+ 2 ?count}} ...}
examples:
  - in: |
      (f "f" #f 0 (set (r 2) '1) (set (r 3) (r 2)) (set (r 3) '2) (return (r 3)))
    out: |
      (f "f" #f 0 (set (r 3) '2) (return (r 3)))
