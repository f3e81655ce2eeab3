# A variable is live where some path reads it before writing it. Call `study` first.
format: 2
name: liveness
from: ../blocks.yaml
uses: [instructions.yaml, control-flow.yaml]
functions: |
  function {live-in Symbol} -> (Set Symbol) fixpoint union
  {live-in ?l} => {fold-left {reverse {steps-of ?l}} {live-at-exit ?l} live-before}

  ; Just before the jump, branch or return that ends a block.
  function {live-at-exit Symbol} -> (Set Symbol)
  {live-at-exit ?l} where (?next ...) = {successors ?l}
    => {union {reads {exit-of ?l}} {live-in ?next} ...}

  ; Before each step of a block, and then before its exit.
  function {live-through Symbol} -> (List (Set Symbol))
  {live-through ?l} => {reverse {trail {reverse {steps-of ?l}} {live-at-exit ?l} live-before}}

  function {live-before (Set Symbol) Step} -> (Set Symbol)
  {live-before ?after ?step} => {union {difference ?after {writes ?step}} {reads ?step}}
