name: denested
about: Every intermediate value has a name, so operands are variables and constants.
extends: hoisted
remove: [Expr]
add:
  Operand:
    tmp: (var tmp name:Local)
    loc: (var loc index:Index)
    quote: (quote datum:Datum)
  Expr:
    operand: Operand
    env: (var env index:Index)
    glo: (var glo name:Symbol)
    if: (if test:Expr then:Expr else:Expr)
    let*:
      form: (let* ((names:Local values:Expr) ...) body:Expr)
      binds: { names: [later values, body] }
    set-glo: (set! glo name:Symbol value:Operand)
    app: (app operator:Operand operands:Operand ...)
    call: (call label:Symbol operands:Operand ...)
    prim: (prim name:Symbol operands:Operand ...)
    closure: (closure size:Index (captures:Operand ...) label:Symbol)
    fix:
      form: (fix ((names:Local closures:Expr) ...) body:Expr)
      binds: { names: [closures, body] }
    loop:
      form: (loop label:Local ((names:Local values:Operand) ...) body:Expr)
      binds: { label: [body], names: [body] }
    again: (again label:Local operands:Operand ...)
    cell: (var cell index:Index)
    bind-cell: (bind-cell index:Index value:Operand)
    set-cell: (set! cell index:Index value:Operand)
    open-cell: (upvalue index:Index)
