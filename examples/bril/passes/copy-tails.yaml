# (block a ... (jmp c)) (block c (print x) (ret x))  =>  (block a ... (print x) (ret x))
#
# That saves the jump. And what is known in `a` alone may now decide the branch that ends `c`.
format: 2
name: copy-tails
about: Put a copy of a small block in place of a jump to it.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml]
options:
  largest: { default: 8, about: The most instructions in a block that is copied. }
rules: |
  ?f:function do {study ?f} => {map-blocks with-tail}

  function {with-tail Block} -> Block
  {with-tail (block ?l ?step ... (jmp ?next))}
    ; To copy the start of a cycle would peel off one more turn of it each time that this runs.
    when {= {latches ?next} {set}} when {<= {count-instructions {block-at ?next}} ?largest}
    => (block ?l ?step ... {steps-of ?next} ... {exit-of ?next})
  {with-tail ?block} => ?block
examples:
  - in: |
      (function f ((p bool)) int
        (block a (br p b c)) (block b (print 1) (jmp c)) (block c (print 2) (ret 3)))
    out: |
      (function f ((p bool)) int
        (block a (br p b c)) (block b (print 1) (print 2) (ret 3)) (block c (print 2) (ret 3)))
  - in: (function f () void (block a (print 1) (jmp b)) (block b (print 2) (jmp b)))
    out: (function f () void (block a (print 1) (jmp b)) (block b (print 2) (jmp b)))
