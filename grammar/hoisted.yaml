name: hoisted
about: Every procedure is an entry of its own, and every variable says where it is stored.
facts: [known-primitives, loops-repeat-last, storage-in-range]
terminals:
  Defines: [Symbol, Boolean]
nonterminals:
  Entry:
    entry:
      form: (label:Symbol info:String defines:Defines arity:Arity body:Expr)
      about: >-
        `defines` is the global that takes the result, true for a top-level expression, and false
        for a procedure. Entries of the first two kinds run in order.
  Arity:
    exactly: count:Index
    at-least:
      form: (at-least count:Index)
      about: Further arguments arrive as a list, in one more `loc`.
  Expr:
    tmp: (var tmp name:Local)
    loc:
      form: (var loc index:Index)
      about: An argument.
    env:
      form: (var env index:Index)
      about: A slot of the running closure.
    glo: (var glo name:Symbol)
    quote: (quote datum:Datum)
    if: (if test:Expr then:Expr else:Expr)
    begin: (begin effects:Expr ... last:Expr)
    let:
      form: (let ((names:Local values:Expr) ...) body:Expr)
      binds: { names: [body] }
    set-glo: (set! glo name:Symbol value:Expr)
    app: (app operator:Expr operands:Expr ...)
    call:
      form: (call label:Symbol operands:Expr ...)
      about: A call to an entry that needs no closure.
    prim: (prim name:Symbol operands:Expr ...)
    closure: (closure size:Index (captures:Expr ...) label:Symbol)
    fix:
      form: (fix ((names:Local closures:Expr) ...) body:Expr)
      binds: { names: [closures, body] }
      about: Closures that capture one another.
    loop:
      form: (loop label:Local ((names:Local values:Expr) ...) body:Expr)
      binds: { label: [body], names: [body] }
    again: (again label:Local operands:Expr ...)
    cell:
      form: (var cell index:Index)
      about: A variable of this frame that can be assigned, and that upvalues can refer to.
    bind-cell:
      form: (bind-cell index:Index value:Expr)
      about: Makes a cell a new variable. An upvalue of the old one is closed.
    set-cell: (set! cell index:Index value:Expr)
    open-cell:
      form: (upvalue index:Index)
      about: The upvalue of a cell. It is closed when the frame ends.
