# (block entry (return 0)) (block after (return 1))  =>  (block entry (return 0))
format: 2
name: remove-unreachable
about: Remove the blocks that no path from the entry leads to.
from: flow
uses: [graph]
rules: |
  (function ?linkage ?name ?parameters ?entry@(block ?label ?_ ... ?_) ?block ...)
    do {index (?entry ?block ...)} where ?reached = {visit {set} ?label}
    => (function ?linkage ?name ?parameters ?entry {if-reached ?block ?reached} ...)

  function {visit (Set Symbol) Symbol} -> (Set Symbol)
  {visit ?reached ?label} when {has? ?reached ?label} => ?reached
  {visit ?reached ?label} => {fold-left {successors ?label} {add ?reached ?label} visit}

  function {if-reached Block (Set Symbol)} -> Block ...
  {if-reached ?block@(block ?label ?_ ... ?_) ?reached}
    => {if {has? ?reached ?label} ?block {nothing}}
examples:
  - in: (function external f () (block a (jump c)) (block b (jump b)) (block c (return 0)))
    out: (function external f () (block a (jump c)) (block c (return 0)))
