# (block a (print x) (jmp b)) (block b (print y) (end))  =>  (print x) (print y)
#
# It leaves out the jumps and returns that falling through does for nothing, and the labels that
# nothing names.
format: 2
name: list-blocks
about: Write the blocks of each function one after another.
from: ../blocks.yaml
to: ../bril.yaml
after: [name-constants]
rules: |
  {program ?item ...} => {listed ?item} ...

  function {listed Item} -> Item
  {listed (arguments ?word ...)} => (arguments ?word ...)
  {listed (function ?f ((?x ?type) ...) ?result ?block ...)} where ?bottom = {fresh-symbol end}
    ; With a type, `ret` needs a value. So the only way to end without one is to fall off.
    where ?leave = {if {= ?result void} (end) (jmp ?bottom)}
    where (?line ...) = ({lines (?block ...) ?leave} (label ?bottom))
    where ?named = {labels-named (?line ...)}
    => (function ?f ((?x ?type) ...) ?result {if-needed ?line ?named} ...)

  ; Takes the blocks that are left, and what to write for an `(end)` that cannot fall off.
  function {lines (List Block) bril.Line} -> Line ...
  {lines () ?_} => {nothing}
  {lines ((block ?l ?step ... ?exit) ?later ...) ?leave}
    => (label ?l) {rewrite ?step} ... {exit-line ?exit (?later ...) ?leave}
       {lines (?later ...) ?leave}

  function {exit-line Exit (List Block) bril.Line} -> Line ...
  {exit-line (jmp ?next) ((block ?next ?_ ...) ?_ ...) ?_} => {nothing}
  {exit-line (end) ((block ?_ (end)) ...) ?_} => {nothing}
  {exit-line (end) ?_ ?leave} => ?leave
  {exit-line ?exit ?_ ?_} => {rewrite ?exit}

  function {labels-named bril.Exit} -> (Set Symbol) otherwise union
  {labels-named (jmp ?l)} => {set ?l}
  {labels-named (br ?_ ?then ?else)} => {set ?then ?else}

  function {if-needed bril.Line (Set Symbol)} -> Line ...
  {if-needed (label ?l) ?named} when {not {has? ?named ?l}} => {nothing}
  {if-needed ?line ?_} => ?line
examples:
  - in: (function f ((x int)) void (block a (print x) (jmp b)) (block b (print x) (end)))
    out: (function f ((x int)) void (print x) (print x))
  - in: (function f ((p bool)) bool (block a (br p b c)) (block b (end)) (block c (ret p)))
    out: |
      (function f ((p bool)) bool (br p b c) (label b) (jmp end.1) (label c) (ret p) (label end.1))
