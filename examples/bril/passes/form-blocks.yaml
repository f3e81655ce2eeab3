# (print a) (label l) (print b)  =>  (block entry (print a) (jmp l)) (block l (print b) (end))
#
# Each fall-through becomes a jump, so that later passes may move and copy blocks freely.
format: 2
name: form-blocks
about: Cut each function into basic blocks.
from: ../bril.yaml
to: ../blocks.yaml
strategy: top-down
rules: |
  (function ?f ((?x ?type) ...) ?result ?line ...)
    => (function ?f ((?x ?type) ...) ?result {cut {fresh-symbol entry} (?line ...)})

  ; The blocks of some lines, the first of which gets the label.
  function {cut Symbol (List Line)} -> Block ...
  {cut ?l (?step:Step ... (label ?next) ?rest ...)}
    => (block ?l ?step ... (jmp ?next)) {cut ?next (?rest ...)}
  {cut ?l (?step:Step ... ?exit:Exit ?rest ...)}
    => (block ?l ?step ... ?exit) {from-next-label (?rest ...)}
  {cut ?l (?step:Step ...)} => (block ?l ?step ... (end))

  ; Nothing can reach the instructions between an exit and a label.
  function {from-next-label (List Line)} -> Block ...
  {from-next-label (?_ ... (label ?l) ?rest ...)} => {cut ?l (?rest ...)}
  {from-next-label ?_} => {nothing}
examples:
  - in: (function f ((a int)) void (print a) (label l) (jmp l) (nop) (label m))
    out: |
      (function f ((a int)) void
        (block entry.1 (print a) (jmp l)) (block l (jmp l)) (block m (end)))
