# C with `int` as its only type. The first passes stay in this language, and each `removes` some
# of it: `nanodrive lang c --pipeline pipeline.yaml --after lower-unary` shows what is left.
format: 2
name: c
about: C with `int` as its only type.
printer: print-c
meaning: { uses: [c-meaning] }
generator: { uses: [c-generator] }
terminals:
  Comparison: { words: [equal, not-equal, less, less-equal, greater, greater-equal] }
  Arithmetic:
    words: [add, subtract, multiply, divide, remainder,
            bit-and, bit-or, bit-xor, shift-left, shift-right]
  Operator: [Arithmetic, Comparison]
  Prefix: { words: [plus, negate, complement, not] }
nonterminals:
  Top:
    function: (function storage:Storage name:Symbol (parameters:Symbol ...) body:Item ...)
    declaration: Declaration
  Declaration:
    declare: (declare storage:Storage declarators:Declarator ...)
  Storage:
    plain: (plain)
    static: (static)
    extern: (extern)
  Declarator:
    variable: (variable name:Symbol)
    initialised: (initialised name:Symbol value:Expr)
    prototype: (prototype name:Symbol parameters:Parameter ...)
  Parameter:
    named: name:Symbol
    unnamed: (unnamed)
  Item:
    local: Declaration
    statement: Statement
  Statement:
    skip: (skip)
    evaluate: (evaluate value:Expr)
    return: (return value:Expr)
    block: (block body:Item ...)
    if: (if test:Expr then:Statement else:Statement)
    while: (while test:Expr body:Statement)
    do: (do body:Statement test:Expr)
    for: (for start:Item test:Optional step:Optional body:Statement)
    switch: (switch subject:Expr body:Statement)
    case: (case value:Expr body:Statement)
    default: (default body:Statement)
    label: (label name:Symbol body:Statement)
    goto: (goto target:Symbol)
    dispatch:
      form: (dispatch index:Expr targets:Symbol ...)
      about: A `goto` to one of several labels, counted from 0. Only lower-switch writes it.
    break: (break)
    continue: (continue)
  Optional:
    present: Expr
    absent: (absent)
  Expr:
    name: name:Symbol
    constant: value:Integer
    literal: (literal spelling:String)
    unary: (unary operator:Prefix a:Expr)
    binary: (binary operator:Operator a:Expr b:Expr)
    and: (and a:Expr b:Expr)
    or: (or a:Expr b:Expr)
    conditional: (conditional test:Expr then:Expr else:Expr)
    comma: (comma a:Expr b:Expr)
    assign: (assign target:Expr value:Expr)
    update: (update operator:Arithmetic target:Expr value:Expr)
    increment: (increment target:Expr)
    decrement: (decrement target:Expr)
    post-increment: (post-increment target:Expr)
    post-decrement: (post-decrement target:Expr)
    call: (call function:Symbol arguments:Expr ...)
