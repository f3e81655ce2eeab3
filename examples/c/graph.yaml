# The blocks of the function at hand, as a graph. This serves `flow`, `tac` and `x86` alike.
format: 2
name: graph
from: flow
functions: |
  state {block-at Symbol} -> Block

  function {index (List Block)} -> ()
  {index (?block@(block ?label ?_ ... ?_) ...)} do {set! {block-at ?label} ?block} ... => ()

  function {targets Exit} -> (List Symbol)
  {targets (jump ?label)} => (?label)
  {targets (branch ?_ ?then ?else)} => (?then ?else)
  {targets (dispatch ?_ ?label ...)} => (?label ...)
  {targets ?_} => ()

  function {successors Symbol} -> (List Symbol)
  {successors ?label} where (block ?_ ?_ ... ?exit) = {block-at ?label} => {targets ?exit}
