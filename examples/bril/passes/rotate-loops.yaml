# (block test ... (br p body out)) (block body ... (jmp test))
#   =>  (block test ... (br p body out)) (block body ... ... (br p body out))
#
# `while` becomes `if` and `do while`. Each turn saves a jump, and what is later hoisted out of the
# loop runs only if the body does.
format: 2
name: rotate-loops
about: Test at the bottom of a loop, and not after a jump to its top.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml, ../analyses/loops.yaml]
options:
  largest: { default: 12, about: The most instructions in a test that is copied. }
rules: |
  ?f:function do {study-loops ?f} => {map-blocks rotate}

  function {rotate Block} -> Block
  {rotate (block ?l ?step ... (jmp ?header))} when {has? {loop ?header} ?l}
    ; A header that cannot leave the loop is no test. Its copy would make two loops of one.
    where (?_ ... ?out ?_ ...) = {successors ?header} when {not {has? {loop ?header} ?out}}
    when {<= {count-instructions {block-at ?header}} ?largest}
    => (block ?l ?step ... {steps-of ?header} ... {exit-of ?header})
  {rotate ?block} => ?block
examples:
  - in: |
      (function f ((n int)) void
        (block test (set p bool (lt n 9)) (br p body out))
        (block body (set n int (add n 1)) (jmp test))
        (block out (end)))
    out: |
      (function f ((n int)) void
        (block test (set p bool (lt n 9)) (br p body out))
        (block body (set n int (add n 1)) (set p bool (lt n 9)) (br p body out))
        (block out (end)))
