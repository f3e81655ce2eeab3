# The flow graph with at most one operation in an instruction. It inherits its meaning.
format: 2
name: tac
about: Three-address code.
extends: flow
remove: [binary, store, call, dispatch, return]
add:
  Instruction:
    store: (store global:Symbol value:Atom)
    call: (call target:Symbol function:Symbol arguments:Atom ...)
  Exit:
    dispatch: (dispatch index:Atom targets:Symbol ...)
    return: (return value:Atom)
  Expr:
    binary: (binary operator:Operator a:Atom b:Atom)
