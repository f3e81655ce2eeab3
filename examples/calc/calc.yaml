name: calc
about: Arithmetic with variables.
nonterminals:
  Expr:
    number: value:Integer
    variable: name:Local
    add: (add left:Expr right:Expr)
    subtract: (subtract left:Expr right:Expr)
    multiply: (multiply left:Expr right:Expr)
    let:
      form: (let name:Local value:Expr body:Expr)
      binds: { name: [body] }
