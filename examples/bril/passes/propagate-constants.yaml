# (set x int (const 4)) ... (set y int (add n x))  =>  ... (set y int (add n 4))
#
# This works across blocks. `simplify` then folds, and `drop-dead-code` removes what is not read.
format: 2
name: propagate-constants
about: Put constants in place of the variables that are known to hold them.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml, ../analyses/constants.yaml]
rules: |
  ?f:function do {study ?f} => {map-blocks propagate}

  function {propagate Block} -> Block
  {propagate (block ?l ?step ... ?exit)} where (?known ... ?last) = {constants-through ?l}
    => (block ?l {propagate-step ?step ?known} ... {replace-reads ?exit ?last})

  function {propagate-step Step Constants} -> Step ...
  ; The variable has this value already.
  {propagate-step (set ?x ?_ (const ?c)) ?known} when {= {get ?known ?x} ?c} => {nothing}
  {propagate-step ?step ?known} => {replace-reads ?step ?known}
examples:
  - in: |
      (function f ((p bool)) void
        (block a (set x int (const 4)) (set y int (add x x)) (br p b c))
        (block b (print p) (set x int (const 5)) (set y int (const 8)) (jmp c))
        (block c (print p x y) (end)))
    out: |
      (function f ((p bool)) void
        (block a (set x int (const 4)) (set y int (add 4 4)) (br p b c))
        (block b (print #t) (set x int (const 5)) (jmp c))
        (block c (print p x 8) (end)))
