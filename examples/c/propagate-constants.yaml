# (set x 2) (set y (binary multiply x 3)) (return y)  =>  (set x 2) (set y 6) (return 6)
#
# A variable is constant at a point if every path that can be taken there gives it the same value.
format: 2
name: propagate-constants
about: Put constants in the place of the variables that hold them, and fold.
from: flow
uses: [forward]
rules: |
  ?f:function => {propagate ?f constants-after}

  function {constants-after Known Instruction} -> Known
  {constants-after ?known (set ?x ?e)} where ?n:integer = {specialise ?e ?known}
    => {put ?known ?x ?n}
  {constants-after ?known {or (set ?x ?_) (call ?x ?_ ?_ ...)}} => {remove ?known ?x}
  {constants-after ?known ?_:store} => ?known
examples:
  # The block `never` would change `x`, but only `x` being other than 2 leads there.
  - in: |
      (function external f ()
        (block entry (set x 2) (jump test))
        (block never (set x 3) (jump test))
        (block test (branch (binary equal x 2) end never))
        (block end (return (binary multiply x 3))))
    out: |
      (function external f ()
        (block entry (set x 2) (jump test))
        (block never (set x 3) (jump test))
        (block test (branch 1 end never))
        (block end (return 6)))
