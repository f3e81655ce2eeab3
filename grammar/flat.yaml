format: 2
name: flat
about: Each entry is a list of instructions, with labels and jumps in place of nesting.
extends: allocated
remove: [entry, Expr, loops-repeat-last, registers-written-first]
facts: [flow-is-sound]
graph: { uses: [flat-graph] }
add:
  Entry:
    listing: (label:Symbol info:String defines:Defines arity:Arity code:Instruction ...)
  Instruction:
    assign: (set (r index:Index) value:Operation)
    effect: (do value:Operation)
    label: (label name:Symbol)
    jump: (jump target:Symbol)
    jump-if: (jump-if test:Operation target:Symbol)
    jump-unless: (jump-unless test:Operation target:Symbol)
    return: (return value:Operand)
    transfer: Transfer
