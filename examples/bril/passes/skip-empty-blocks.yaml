# (block a (br p b c)) (block b (jmp d))  =>  (block a (br p d c))
format: 2
name: skip-empty-blocks
about: Go straight to where a block that only jumps would lead.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml]
rules: |
  ?f:function do {study ?f} => {map-blocks skip}

  function {skip Block} -> Block
  {skip (block ?l ?step ... ?exit)} where (?next ...) = {successors ?l}
    => (block ?l ?step ... {retarget ?exit {map (?next {destination ?next {set}}) ...}})

  ; Empty blocks may jump to each other for ever, so it remembers where it has been.
  function {destination Symbol (Set Symbol)} -> Symbol
  {destination ?l ?seen} when {not {has? ?seen ?l}} where (block ?_ (jmp ?next)) = {block-at ?l}
    => {destination ?next {add ?seen ?l}}
  {destination ?l ?_} => ?l
examples:
  - in: (function f ((p bool)) void (block a (br p b a)) (block b (jmp c)) (block c (jmp c)))
    out: (function f ((p bool)) void (block a (br p c a)) (block b (jmp c)) (block c (jmp c)))
