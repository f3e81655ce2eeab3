format: 2
name: ml
about: A small first-order ML with data types and nested patterns.
facts: [well-typed]
terminals:
  Literal: [Integer, Boolean]
nonterminals:
  Item:
    data: (data name:Symbol (tags:Symbol fields:Symbol ...) ...)
    show: (show value:Expr)
  Expr:
    var: name:Local
    literal: value:Literal
    make: (make tag:Symbol fields:Expr ...)
    add: (+ left:Expr right:Expr)
    less: (< left:Expr right:Expr)
    trace: (trace value:Expr)
    if: (if test:Expr then:Expr else:Expr)
    let:
      form: (let name:Local value:Expr body:Expr)
      binds: { name: [body] }
    match: (match subject:Expr clauses:Clause ...)
  Clause:
    plain:
      form: (case pattern:Pattern body:Expr)
      binds: { pattern: [body] }
    guarded:
      form: (case pattern:Pattern when guard:Expr body:Expr)
      binds: { pattern: [guard, body] }
  Pattern:
    wildcard: (any)
    bind: name:Local
    constant: value:Literal
    constructor: (is tag:Symbol parts:Pattern ...)
    as: (as pattern:Pattern name:Local)
    or: (or left:Pattern right:Pattern)
meaning:
  uses: [ml-meaning]
generator:
  uses: [ml-generator]
