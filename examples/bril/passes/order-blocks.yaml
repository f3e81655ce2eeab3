# (block a ... (jmp c)) (block b ...) (block c ...)
#   =>  (block a ... (jmp c)) (block c ...) (block b ...)
#
# `list-blocks` leaves out a jump to the next block, and an `(end)` at the end of the function.
# A branch names both its targets, so it costs the same wherever they are.
format: 2
name: order-blocks
about: Put each block after the one that most often jumps to it.
from: ../blocks.yaml
uses: [../analyses/control-flow.yaml, ../analyses/loops.yaml]
rules: |
  ?f:function do {study-loops ?f} where (?head ...) = {filter {labels} starts-chain?}
    where (?first ?other ...) = ({chain ?head} ...)
    where (?later ...) = {sort-by (?other ...) claim-to-be-last}
    where (?l ...) = {append ?first ?later ...} => {with-blocks ({block-at ?l} ...)}

  function {starts-chain? Symbol} -> Boolean
  {starts-chain? ?l} where ?_ = {falls-from ?l} => #f
  {starts-chain? ?_} => #t

  ; A block, and those that fall out of it one after another.
  function {chain Symbol} -> (List Symbol)
  {chain ?l} where (jmp ?next) = {exit-of ?l} when {= {falls-from ?next} ?l}
    => {append (?l) {chain ?next}}
  {chain ?l} => (?l)

  ; The block that goes just before this one. The entry has to stay first.
  function {falls-from Symbol} -> Symbol otherwise fail
  {falls-from ?l} when {not {= ?l {entry}}}
    where ?jumping = {filter {elements {predecessors ?l}} {fn ?from => {can-fall? ?from ?l}}}
    where (?_ ... ?best) = {sort-by ?jumping frequency} => ?best

  ; A cycle made of jumps alone has to keep one of them.
  function {can-fall? Symbol Symbol} -> Boolean
  {can-fall? ?from ?to}
    => {and {matches? {exit-of ?from} ?_:jmp}
            {not {and {goes-back? ?from ?to} {spins? ?to {set}}}}}

  ; Whether jumps alone lead from a block into a cycle.
  function {spins? Symbol (Set Symbol)} -> Boolean
  {spins? ?l ?seen} where (jmp ?next) = {exit-of ?l}
    => {or {has? ?seen ?l} {spins? ?next {add ?seen ?l}}}
  {spins? ?_ ?_} => #f

  ; Any number of empty blocks can share the end. Before them goes the most frequent other `(end)`.
  function {claim-to-be-last (List Symbol)} -> (Integer Integer)
  {claim-to-be-last (?l)} where (block ?_ (end)) = {block-at ?l} => (2 0)
  {claim-to-be-last (?_ ... ?l)} where (end) = {exit-of ?l} => (1 {frequency ?l})
  {claim-to-be-last ?_} => (0 0)
examples:
  - in: |
      (function f ((p bool)) void
        (block a (br p out top)) (block out (end))
        (block top (br p body out)) (block body (print 1) (jmp top)))
    out: |
      (function f ((p bool)) void
        (block a (br p out top))
        (block body (print 1) (jmp top)) (block top (br p body out)) (block out (end)))
