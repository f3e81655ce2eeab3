# (set y int (id x)) ... (print y)  =>  (set y int (id x)) ... (print x)
#
# This works across blocks. `drop-dead-code` then removes a copy that nothing reads.
format: 2
name: propagate-copies
about: Read the original of a copy, wherever both still have the same value.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml, ../analyses/definitions.yaml]
rules: |
  ?f:function do {study-definitions ?f} => {map-blocks propagate}

  function {propagate Block} -> Block
  {propagate (block ?l ?step ... ?exit)} where (?held ... ?last) = {definitions-through ?l}
    => (block ?l {originals ?step ?held} ... {originals ?exit ?last})

  function {originals Operand Definitions} -> Operand otherwise map
  {originals ?x:symbol ?held} where (id ?source) = {get ?held ?x} => {originals ?source ?held}
examples:
  - in: |
      (function f ((x int)) int
        (block a (set y int (id x)) (set z int (id y)) (jmp b))
        (block b (set x int (add z 1)) (ret z)))
    out: |
      (function f ((x int)) int
        (block a (set y int (id x)) (set z int (id x)) (jmp b))
        (block b (set x int (add x 1)) (ret y)))
