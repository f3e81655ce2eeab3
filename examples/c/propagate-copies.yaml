# (set y x) (return (binary add y 1))  =>  (set y x) (return (binary add x 1))
#
# The copy itself is left for remove-dead-stores.
format: 2
name: propagate-copies
about: Read the original in the place of a copy.
from: flow
uses: [forward]
rules: |
  ?f:function => {propagate ?f copies-after}

  ; After `y = x`, an `x = y` changes nothing.
  function {copies-after Known Instruction} -> Known
  {copies-after ?known (set ?x ?y:symbol)} where ?original = {get-or ?known ?y ?y}
    => {if {= ?original ?x} ?known {put {forget ?known ?x} ?x ?original}}
  {copies-after ?known {or (set ?x ?_) (call ?x ?_ ?_ ...)}} => {forget ?known ?x}
  {copies-after ?known ?_:store} => ?known

  ; When a variable changes it is no longer a copy, and nothing is a copy of it.
  function {forget Known Symbol} -> Known
  {forget ?known ?x} where ((?stale ?_) ...) = {filter {entries ?known} {fn (?_ ?y) => {= ?y ?x}}}
    => {remove ?known ?x ?stale ...}
examples:
  - in: (function external f (x) (block entry (set y x) (store g y) (set x 1) (return y)))
    out: (function external f (x) (block entry (set y x) (store g x) (set x 1) (return y)))
