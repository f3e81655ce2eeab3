# A function is a graph of basic blocks, and starts in the first. Expressions are still trees, but
# have no effects, so the optimisations may drop them or evaluate them twice.
format: 2
name: flow
about: Basic blocks of assignments and calls.
facts: [labels-defined]
meaning: { uses: [flow-meaning] }
terminals:
  Comparison: { words: [equal, not-equal, less, less-equal, greater, greater-equal] }
  Arithmetic:
    words: [add, subtract, multiply, divide, remainder,
            bit-and, bit-or, bit-xor, shift-left, shift-right]
  # As in C, but a negative number may be shifted left. `multiply-high` is the product over 2^32.
  Operator: { words: [multiply-high], of: [Arithmetic, Comparison] }
  Linkage: { words: [internal, external] }
nonterminals:
  Top:
    function: (function linkage:Linkage name:Symbol (parameters:Symbol ...) blocks:Block ...)
    static: (static linkage:Linkage name:Symbol value:Integer)
  Block:
    block: (block label:Symbol code:Instruction ... exit:Exit)
  Instruction:
    set: (set target:Symbol value:Expr)
    store: (store global:Symbol value:Expr)
    call: (call target:Symbol function:Symbol arguments:Expr ...)
  Exit:
    jump: (jump target:Symbol)
    branch: (branch test:Expr then:Symbol else:Symbol)
    dispatch: (dispatch index:Expr targets:Symbol ...)
    return: (return value:Expr)
  Expr:
    atom: Atom
    binary: (binary operator:Operator a:Expr b:Expr)
  Atom:
    variable: name:Symbol
    constant: value:Integer
    global: (global name:Symbol)
graph:
  uses: [graph]
  rules: |
    {program ?top ...} do {draw ?top} ... => ()

    function {draw Top} -> ()
    {draw (function ?_ ?name ?_ (block ?label ?code ... ?exit) ...)}
      do {draw-block "{?name}" ?label (?code ... ?exit) {targets ?exit} ""} ... => ()
    {draw ?_} => ()
