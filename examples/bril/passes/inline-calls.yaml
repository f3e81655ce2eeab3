# (block a ... (set y int (call f x)) ...)     where f is (block b ... (ret r)), with parameter n
#   =>  (block a ... (set n.1 int (id x)) (jmp b.2))
#       (block b.2 ... (set y int (id r.3)) (jmp back.4))
#       (block back.4 ...)
#
# Callees are done before their callers, so one run goes all the way down.
format: 2
name: inline-calls
about: Put the body of a small function in place of a call to it.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/calls.yaml]
options:
  largest: { default: 80, about: The most instructions in a function that is inlined. }
  limit: { default: 500, about: The most instructions that inlining brings a caller up to. }
rules: |
  ; How many more instructions the caller may take.
  state {room} -> Integer

  {program ?item ...} do {study-calls ?item} ... where (?f ...) = {callees-first}
    do {inline-into {definition ?f}} ... => {rewrite ?item} ...

  (function ?f ?_ ...) => {definition ?f}

  function {inline-into function} -> ()
  {inline-into ?caller@(function ?f ((?x ?type) ...) ?result ?block ...)}
    do {set! {room} {- ?limit {count-instructions ?caller}}}
    => {set! {definition ?f} (function ?f ((?x ?type) ...) ?result {expand ?block} ...)}

  ; Inlines the first call of a block that can be, and goes on with the rest of the block.
  function {expand Block} -> Block ...
  {expand (block ?l ?before ... ?site@{or (set ?_ ?_ ?call:call) (do ?call)} ?after ... ?exit)}
    where (call ?f ?a ...) = ?call when {inlinable? ?f}
    do {set! {room} {- {room} {count-instructions {definition ?f}}}}
    where (function ?_ ((?x ?type) ...) ?_ ?body ...) = {renamed {definition ?f}}
    where ((block ?start ?_ ...) ?_ ...) = (?body ...) where ?back = {fresh-symbol back}
    => (block ?l ?before ... (set ?x ?type (id ?a)) ... (jmp ?start))
       {returning ?body ?site ?back} ...
       {expand (block ?back ?after ... ?exit)}
  {expand ?block} => ?block

  ; A recursive function would bring its own call along, to be inlined the next time.
  ; One that falls off its end needs the call, which is where that fails.
  function {inlinable? Symbol} -> Boolean
  {inlinable? ?f} where ?callee = {definition ?f}
    => {and {<= {count-instructions ?callee} {min ?largest {room}}}
            {not {recursive? ?f}} {not {may-fall-off? ?callee}}}

  ; A copy with new variables and new labels.
  function {renamed function} -> function
  {renamed ?callee@(function ?f ((?x ?type) ...) ?result (block ?l ?step ... ?exit) ...)}
    where (?v ...) = {union {set ?x ...} {writes ?callee} {reads ?callee}}
    where ?names = {map (?v {fresh-symbol ?v}) ...} where ?labels = {map (?l {fresh-symbol ?l}) ...}
    => (function ?f (({get ?names ?x} ?type) ...) ?result
         (block {get ?labels ?l} {rename ?step ?names} ...
           {retarget {rename ?exit ?names} ?labels}) ...)

  ; A return becomes a jump back to the caller.
  function {returning Block Step Symbol} -> Block
  {returning (block ?l ?step ... (ret ?a)) (set ?y ?type ?_) ?back}
    => (block ?l ?step ... (set ?y ?type (id ?a)) (jmp ?back))
  {returning (block ?l ?step ... (end)) ?_ ?back} => (block ?l ?step ... (jmp ?back))
  {returning ?block ?_ ?_} => ?block
examples:
  - in: (function f () void (block a (print 1) (do (call f)) (end)))
    out: (function f () void (block a (print 1) (do (call f)) (end)))
  - in: |
      (function f ((n int)) int (block a (ret n)))
      (function g () int (block a (set n int (call f 7)) (ret n)))
    out: |
      (function f ((n int)) int (block a (ret n)))
      (function g () int
        (block a (set n.1 int (id 7)) (jmp a.2))
        (block a.2 (set n int (id n.1)) (jmp back.3))
        (block back.3 (ret n)))
