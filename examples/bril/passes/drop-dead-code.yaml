# (set x int (add a b)) (set x int (const 1)) (ret x)  =>  (set x int (const 1)) (ret x)
#
# This is not the plain liveness of analyses/liveness.yaml. What a dead instruction reads is not
# needed for that, so a whole chain goes at once, and so does a counter that only feeds itself.
format: 2
name: drop-dead-code
about: Remove the instructions that make no difference.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml]
rules: |
  ?f:function do {study ?f} => {map-blocks sweep}

  function {sweep Block} -> Block
  {sweep (block ?l ?step ... ?exit)} where ?backwards = {reverse (?step ...)}
    where (?_ ?after ...) = {reverse {trail ?backwards {needed-at-exit ?l} needed-before}}
    => (block ?l {kept ?step ?after} ... ?exit)

  function {kept Step (Set Symbol)} -> Step ...
  {kept ?step ?needed} => {if {dead? ?step ?needed} {nothing} ?step}

  function {dead? Step (Set Symbol)} -> Boolean
  {dead? (set ?x ?_ (id ?x)) ?_} => #t
  {dead? (set ?x ?_ ?e) ?needed} => {and {not {has? ?needed ?x}} {harmless? ?e}}
  {dead? ?step ?_} => {matches? ?step (nop)}

  function {needed-in Symbol} -> (Set Symbol) fixpoint union
  {needed-in ?l} => {fold-left {reverse {steps-of ?l}} {needed-at-exit ?l} needed-before}

  function {needed-at-exit Symbol} -> (Set Symbol)
  {needed-at-exit ?l} where (?next ...) = {successors ?l}
    => {union {reads {exit-of ?l}} {needed-in ?next} ...}

  function {needed-before (Set Symbol) Step} -> (Set Symbol)
  {needed-before ?after ?step} when {dead? ?step ?after} => ?after
  {needed-before ?after ?step} => {union {difference ?after {writes ?step}} {reads ?step}}
examples:
  - in: (function f ((i int)) void (block a (set i int (add i 1)) (nop) (print 0) (jmp a)))
    out: (function f ((i int)) void (block a (print 0) (jmp a)))
  - in: (function f ((n int)) void (block a (set x int (div n 2)) (set y int (div 2 n)) (end)))
    out: (function f ((n int)) void (block a (set y int (div 2 n)) (end)))
