format: 2
name: NAME
about: Say what it is for.
nonterminals:
  Expr:
    variable: name:Local
    integer: value:Integer
    add: (add a:Expr b:Expr)
    let:
      form: (let name:Local value:Expr body:Expr)
      binds: { name: [body] }
meaning:
  rules: |
    {program ?e ...} do {print "{value ?e {map}}\n"} ... => 0

    function {value Expr (Map Local Integer)} -> Integer
    {value ?x:local ?env} => {get ?env ?x}
    {value ?n:integer ?_} => ?n
    {value (add ?a ?b) ?env} => {+ {value ?a ?env} {value ?b ?env}}
    {value (let ?x ?e ?body) ?env} => {value ?body {put ?env ?x {value ?e ?env}}}
