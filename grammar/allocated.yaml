name: allocated
about: >-
  Variables have become registers. Register 0 holds the way back to the caller, register 1 the
  closure, and arguments arrive from register 2.
extends: hoisted
remove: [Expr]
facts: [registers-written-first, procedures-have-frames]
add:
  Operand:
    register: (r index:Index)
    quote: (quote datum:Datum)
  Operation:
    operand: Operand
    env: (var env index:Index)
    glo: (var glo name:Symbol)
    set-glo: (set! glo name:Symbol value:Operand)
    prim: (prim name:Symbol operands:Operand ...)
    closure: (closure size:Index (captures:Operand ...) label:Symbol)
    patch:
      form: (patch closure:Operand index:Index value:Operand)
      about: Fills a slot of a closure that had to be made before its value was.
    frame-app:
      form: (app base:Index count:Index operator:Operand)
      about: >-
        The callee's frame starts at register `base`, so its arguments are ready from `base` + 2.
        Nothing from `base` up survives the call.
    frame-call: (call base:Index count:Index label:Symbol)
    frame-prim:
      form: (call-prim base:Index count:Index name:Symbol)
      about: A call to a built-in that is a procedure, and so needs a frame.
    cell: (var cell index:Index)
    bind-cell: (bind-cell index:Index value:Operand)
    set-cell: (set! cell index:Index value:Operand)
    open-cell: (upvalue index:Index)
  Transfer:
    tail-app:
      form: (tail-app count:Index operator:Operand)
      about: The callee takes over this frame, with its arguments ready from register 2.
    tail-call: (tail-call count:Index label:Symbol)
    tail-prim: (tail-prim count:Index name:Symbol)
  Expr:
    operation: Operation
    transfer: Transfer
    if: (if test:Expr then:Expr else:Expr)
    begin: (begin effects:Expr ... last:Expr)
    assign:
      form: (set (r index:Index) value:Expr)
      about: Its own value is unspecified.
    repeat:
      form: (loop label:Local body:Expr)
      binds: { label: [body] }
    restart: (again label:Local)
