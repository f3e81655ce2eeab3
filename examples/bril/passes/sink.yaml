# (block a (set x int (mul n n)) (br p b c)) (block b (ret x)) (block c (ret n))
#   =>  (block a (br p b c)) (block b (set x int (mul n n)) (ret x)) (block c (ret n))
#
# It moves only to a block that nothing else leads to, which cannot run more often.
format: 2
name: sink
about: Move an instruction past a branch, to the only side that reads its result.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml, ../analyses/liveness.yaml]
rules: |
  ; For each block, what is live at its start and the steps that have sunk into it.
  state {wanted Symbol} -> (Set Symbol)
  state {sunk Symbol} -> (List Step)

  ; `map-blocks` comes to a block after its only predecessor, so a step can go on sinking.
  ?f:function do {study ?f} where (?l ...) = {labels} where (?live ...) = ({live-in ?l} ...)
    do {set! {wanted ?l} ?live} ... do {clear! sunk} => {map-blocks sink-block}

  function {sink-block Block} -> Block
  {sink-block (block ?l ?step ... ?exit)} where ?all = {append {sunk ?l} (?step ...)}
    => (block ?l {staying {reverse ?all} ?exit {reads ?exit} {set}} ?exit)

  ; Goes through the steps from the last, with what those that stay behind it read and write.
  ; A step cannot pass one that reads or writes its variable, or that writes its operands.
  function {staying (List Step) Exit (Set Symbol) (Set Symbol)} -> Step ...
  {staying () ?_ ?_ ?_} => {nothing}
  {staying (?step@(set ?x ?_ ?e) ?earlier ...) ?exit:br ?read ?written}
    when {not {or {has? ?read ?x} {has? ?written ?x}}} when {harmless? ?e}
    when {= {intersection {reads ?e} ?written} {set}}
    where (?side) = {filter {targets ?exit} {fn ?l => {has? {wanted ?l} ?x}}}
    where ?_ = {only-predecessor ?side}
    do {set! {sunk ?side} {append (?step) {sunk ?side}}}
    do {set! {wanted ?side} {live-before {wanted ?side} ?step}}
    => {staying (?earlier ...) ?exit ?read ?written}
  {staying (?step ?earlier ...) ?exit ?read ?written}
    => {staying (?earlier ...) ?exit {union ?read {reads ?step}} {union ?written {writes ?step}}}
       ?step
examples:
  - in: |
      (function f ((n int) (p bool)) int
        (block a (set x int (mul n n)) (set y int (div 1 n)) (br p b c))
        (block b (ret x)) (block c (ret y)))
    out: |
      (function f ((n int) (p bool)) int
        (block a (set y int (div 1 n)) (br p b c))
        (block b (set x int (mul n n)) (ret x)) (block c (ret y)))
