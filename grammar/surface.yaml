name: surface
about: Scheme after macro expansion, with the derived forms still in place.
extends: core
meaning: [lower-case, lower-cond, lower-when, lower-and, lower-or, lower-let-star, lower-do, desugar]
add:
  Expr:
    and: (and operands:Expr ...)
    or: (or operands:Expr ...)
    when: (when test:Expr body:Expr)
    unless: (unless test:Expr body:Expr)
    cond: (cond clauses:Clause ...)
    case: (case key:Expr choices:Choice ...)
    let*:
      form: (let* ((names:Local values:Expr) ...) body:Expr)
      binds: { names: [later values, body] }
    named-let:
      form: (named-let name:Local ((names:Local values:Expr) ...) body:Expr)
      binds: { name: [body], names: [body] }
    do:
      form: (do ((names:Local values:Expr steps:Expr) ...) test:Expr result:Expr body:Expr)
      binds: { names: [steps, test, result, body] }
  Clause:
    test-clause: (test test:Expr body:Expr)
    value-clause: (value test:Expr)
    arrow-clause: (pass test:Expr receiver:Expr)
    else-clause: (else body:Expr)
  Choice:
    data-choice: (among (data:Datum ...) body:Expr)
    else-choice: (otherwise body:Expr)
