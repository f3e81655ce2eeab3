format: 2
name: blocks
about: Bril as a control-flow graph, in which an operand may be a constant.
extends: bril
remove: [function, well-formed]
facts: [well-formed-blocks]
add:
  Item:
    function:
      form: (function name:Symbol ((parameters:Symbol types:Type) ...) result:Result body:Block ...)
      about: It starts at its first block. No block falls through to another.
  Block:
    block: (block label:Symbol steps:Step ... exit:Exit)
  Operand:
    constant: value:Constant

meaning:
  rules: |
    {load (function ?f ((?x ?_) ...) ?_ (block ?l ?step ... ?exit) ...)}
      do {set! {parameters ?f} (?x ...)} do {set! {code ?f ?l} (?step ... ?exit)} ...
      => {set! {body ?f} {code ?f {get (?l ...) 0}}}

    {value ?c:Constant ?_} => ?c

graph: { uses: [analyses/drawing.yaml] }
