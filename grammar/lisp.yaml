name: lisp
about: A small Lisp, as it is parsed.
meaning: [lower-lisp]
nonterminals:
  Top:
    def:
      form: (def name:Symbol (params:Local ...) effects:Expr ... result:Expr)
      binds: { params: [effects, result] }
    last: (last value:Expr)
    expr: Expr
  Expr:
    var: var:Var
    nil: (nil)
    truth: (true)
    number: (number value:Number)
    string: (string value:String)
    symbol: (symbol name:Symbol)
    list: (list (elements:Expr ...) tail:Expr ...)
    lambda:
      form: (lambda (params:Local ...) effects:Expr ... result:Expr)
      binds: { params: [effects, result] }
    let:
      form: (let ((names:Local values:Expr) ...) effects:Expr ... result:Expr)
      binds: { names: [effects, result] }
    cond: (cond (tests:Expr results:Expr) ...)
    call: (call operator:Expr operands:Expr ...)
