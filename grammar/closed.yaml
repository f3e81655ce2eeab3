name: closed
about: Every lambda takes its free variables as extra parameters, before its own.
extends: core
remove: [lambda, letrec*]
facts: [lambdas-are-closed]
add:
  Code:
    code:
      form: (lambda (extra:Local ...) (params:Local ... . rest:Local) body:Expr)
      binds: { extra: [body], params: [body], rest: [body] }
  Expr:
    partial:
      form: (partial code:Code operands:Expr ...)
      about: A procedure as a value, with its extra arguments supplied.
    functions:
      form: (functions ((names:Local codes:Code) ...) body:Expr)
      binds: { names: [codes, body] }
      about: Procedures that are only ever called.
    known-call: (call name:Local operands:Expr ...)
    fix:
      form: (fix ((names:Local closures:Expr) ...) body:Expr)
      binds: { names: [closures, body] }
