name: foo
about: A curried language, as it is parsed.
meaning: [lower-foo]
nonterminals:
  Top:
    definition:
      form: (definition name:Symbol (params:Local ...) body:Expr)
      binds: { params: [body] }
    finish: (finish)
  Expr:
    var: var:Var
    number: (number value:Number)
    truth: (true)
    falsehood: (false)
    fun:
      form: (fun (params:Local ...) body:Expr)
      binds: { params: [body] }
    let:
      form: (let name:Local (params:Local ...) value:Expr body:Expr)
      binds: { name: [body], params: [value] }
    let-rec:
      form: (let-rec name:Local (params:Local ...) value:Expr body:Expr)
      binds: { name: [value, body], params: [value] }
    if: (if test:Expr then:Expr else:Expr)
    apply: (apply operator:Expr operands:Expr ...)
    negate: (negate operand:Expr)
    or: (or left:Expr right:Expr)
    and: (and left:Expr right:Expr)
    equal: (equal left:Expr right:Expr)
    unequal: (unequal left:Expr right:Expr)
    at-most: (at-most left:Expr right:Expr)
    at-least: (at-least left:Expr right:Expr)
    less: (less left:Expr right:Expr)
    greater: (greater left:Expr right:Expr)
    add: (add left:Expr right:Expr)
    subtract: (subtract left:Expr right:Expr)
    multiply: (multiply left:Expr right:Expr)
    divide: (divide left:Expr right:Expr)
    remainder: (remainder left:Expr right:Expr)
