name: core
about: A small Scheme. Operands are evaluated from left to right.
facts: [known-primitives, loops-repeat-last]
nonterminals:
  Top:
    define: (define file:String name:Symbol value:Expr)
    expr: Expr
  Expr:
    var: var:Var
    quote: (quote datum:Datum)
    if: (if test:Expr then:Expr else:Expr)
    begin: (begin effects:Expr ... last:Expr)
    lambda:
      form: (lambda (params:Local ... . rest:Local) body:Expr)
      binds: { params: [body], rest: [body] }
    let:
      form: (let ((names:Local values:Expr) ...) body:Expr)
      binds: { names: [body] }
    letrec*:
      form: (letrec* ((names:Local values:Expr) ...) body:Expr)
      binds: { names: [values, body] }
      about: The names of lambdas get their values first, then the others in order.
    set!: (set! target:Var value:Expr)
    app: (app operator:Expr operands:Expr ...)
    prim:
      form: (prim name:Symbol operands:Expr ...)
      about: A call to a built-in procedure.
    loop:
      form: (loop label:Local ((names:Local values:Expr) ...) body:Expr)
      binds: { label: [body], names: [body] }
      about: A `let` that `again` can restart.
    again:
      form: (again label:Local operands:Expr ...)
      about: Binds the variables of its loop afresh. It is the last thing the loop's body does.
