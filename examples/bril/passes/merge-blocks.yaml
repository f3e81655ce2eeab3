# (block a (print x) (jmp b)) (block b (print y) (end))  =>  (block a (print x) (print y) (end))
format: 2
name: merge-blocks
about: Join a block to the only one that leads to it, and drop those that none does.
from: ../blocks.yaml
uses: [../analyses/control-flow.yaml]
rules: |
  ?f:function do {study ?f} where (?l ...) = {filter {labels} {fn ?any => {not {absorbed? ?any}}}}
    => {with-blocks ({extended {block-at ?l}} ...)}

  function {absorbed? Symbol} -> Boolean
  {absorbed? ?l} where ?from = {only-predecessor ?l} => {matches? {exit-of ?from} ?_:jmp}
  {absorbed? ?_} => #f

  function {extended Block} -> Block
  {extended (block ?l ?step ... (jmp ?next))} when {absorbed? ?next}
    => {extended (block ?l ?step ... {steps-of ?next} ... {exit-of ?next})}
  {extended ?block} => ?block
examples:
  - in: (function f () void (block a (print 1) (jmp c)) (block b (jmp c)) (block c (print 2) (end)))
    out: (function f () void (block a (print 1) (print 2) (end)))
  - in: (function f () void (block a (print 1) (jmp a)))
    out: (function f () void (block a (print 1) (jmp a)))
