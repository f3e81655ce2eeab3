format: 2
name: foo
about: A curried language, as it is parsed.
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
meaning:
  rules: |
    ; A recursive function adds itself to its environment when it is applied.
    type Value = Integer | Boolean | (closure (List Local) Expr Env)
      | (recursive Local (List Local) Expr Env)
    type Env = (Map Local Value)
    type Global = missing | (delayed Expr) | (known Value)
    state {global Symbol} -> Global otherwise missing

    {program ?item ...} do {run ?item} ... => 0

    function {run Top} -> ()
    {run (definition ?name () ?body)} => {set! {global ?name} (delayed ?body)}
    {run (definition ?name (?x ...) ?body)}
      => {set! {global ?name} (known (closure (?x ...) ?body {map}))}
    {run ?end@(finish)} => {print "{text ?end {force main {global main}}}\n"}

    function {text Top Value} -> String
    {text ?_ #t} => "true"
    {text ?_ #f} => "false"
    {text ?_ ?n:integer} => "{?n}"
    {text ?end ?_} => {undefined ?end "how a function is printed"}

    function {force Symbol Global} -> Value
    {force ?name missing} => {error ?name "`{?name}` is not defined"}
    {force ?_ (known ?value)} => ?value
    {force ?name (delayed ?e)} where ?value = {value ?e {map}}
      do {set! {global ?name} (known ?value)} => ?value

    function {value Expr Env} -> Value
    {value ?x:local ?env} => {get ?env ?x}
    {value ?name:symbol ?_} => {force ?name {global ?name}}
    {value (number ?n:integer) ?_} => ?n
    {value (true) ?_} => #t
    {value (false) ?_} => #f
    {value (fun (?x ?more ...) ?body) ?env} => (closure (?x ?more ...) ?body ?env)
    {value {or (let ?x () ?e ?body) (let-rec ?x () ?e ?body)} ?env}
      => {value ?body {put ?env ?x {value ?e ?env}}}
    {value (let ?f (?x ...) ?e ?body) ?env} => {value ?body {put ?env ?f (closure (?x ...) ?e ?env)}}
    {value (let-rec ?f (?x ...) ?e ?body) ?env}
      => {value ?body {put ?env ?f (recursive ?f (?x ...) ?e ?env)}}
    {value (if ?test ?then ?else) ?env} => {value {if {= {value ?test ?env} #f} ?else ?then} ?env}
    {value ?e@(apply ?f ?a ?more ...) ?env}
      => {call ?e {value ?f ?env} ({value ?a ?env} {value ?more ?env} ...)}
    {value (or ?a ?b) ?env} where ?first = {value ?a ?env} => {if {= ?first #f} {value ?b ?env} ?first}
    {value (and ?a ?b) ?env} => {if {= {value ?a ?env} #f} #f {value ?b ?env}}
    {value ?e@(equal ?a ?b) ?env} => {equal? ?e {value ?a ?env} {value ?b ?env}}
    {value ?e@(unequal ?a ?b) ?env} => {not {equal? ?e {value ?a ?env} {value ?b ?env}}}
    {value (negate ?a) ?env} => {- {number ?a ?env}}
    {value (at-most ?a ?b) ?env} => {<= {number ?a ?env} {number ?b ?env}}
    {value (at-least ?a ?b) ?env} => {>= {number ?a ?env} {number ?b ?env}}
    {value (less ?a ?b) ?env} => {< {number ?a ?env} {number ?b ?env}}
    {value (greater ?a ?b) ?env} => {> {number ?a ?env} {number ?b ?env}}
    {value (add ?a ?b) ?env} => {+ {number ?a ?env} {number ?b ?env}}
    {value (subtract ?a ?b) ?env} => {- {number ?a ?env} {number ?b ?env}}
    {value (multiply ?a ?b) ?env} => {* {number ?a ?env} {number ?b ?env}}
    {value (divide ?a ?b) ?env} => {quotient {number ?a ?env} {divisor ?b ?env}}
    {value (remainder ?a ?b) ?env} => {remainder {number ?a ?env} {divisor ?b ?env}}
    {value ?e ?_} => {undefined ?e "no source has this"}

    function {call Expr Value (List Value)} -> Value
    {call ?_ ?value ()} => ?value
    {call ?e ?self@(recursive ?f ?xs ?body ?env) ?all}
      => {call ?e (closure ?xs ?body {put ?env ?f ?self}) ?all}
    {call ?_ (closure (?x) ?body ?env) (?last)} => {value ?body {put ?env ?x ?last}}
    {call ?e (closure (?x) ?body ?env) (?a ?rest ...)}
      => {call ?e {value ?body {put ?env ?x ?a}} (?rest ...)}
    {call ?e (closure (?x ?more ...) ?body ?env) (?a ?rest ...)}
      => {call ?e (closure (?more ...) ?body {put ?env ?x ?a}) (?rest ...)}
    {call ?e ?_ ?_} => {error ?e "this is not a function"}

    function {equal? Expr Value Value} -> Boolean
    {equal? ?_ {or ?a:integer ?a:boolean} ?b} => {= ?b ?a}
    {equal? ?e ?_ ?_} => {undefined ?e "whether a function is equal to something"}

    function {number Expr Env} -> Integer
    {number ?e ?env} => {as-number ?e {value ?e ?env}}

    function {as-number Expr Value} -> Integer
    {as-number ?_ ?n:integer} => ?n
    {as-number ?e ?_} => {error ?e "expected a number"}

    function {divisor Expr Env} -> Integer
    {divisor ?e ?env} where ?n = {number ?e ?env} => {if {= ?n 0} {error ?e "division by zero"} ?n}
generator:
  rules: |
    ; Each list has the variables in scope that hold numbers.
    {program ?size}
      => (definition base () {number 1 ()}) (definition mix (p q) {number 1 (p q)})
         (definition main () {if {= {random 4} 0} {truth 2 ()} {number {+ 2 {quotient ?size 4}} ()}})
         (finish)

    function {number Integer (List Local)} -> Expr
    {number ?depth ?scope} when {> ?depth 0} when {> {random 5} 0}
      => {form {random {if {> ?depth 1} 9 1}} {- ?depth 1} ?scope}
    {number ?_ ?scope} when {> {random 3} 0} where ?x = {pick ?scope} => ?x
    {number ?_ ?_} => (number {pick (0 1 1 2 3 7)})

    ; Only `main` is deep enough to use the other definitions, so that none of them recurses.
    function {form Integer Integer (List Local)} -> Expr
    {form 1 ?depth ?scope} => (if {truth ?depth ?scope} {number ?depth ?scope} {number ?depth ?scope})
    {form 2 ?depth ?scope} => (let x () {number ?depth ?scope} {number ?depth (x ?scope ...)})
    {form 3 ?depth ?scope} => (let-rec x () {number ?depth ?scope} {number ?depth (x ?scope ...)})
    {form 4 ?depth ?scope} => (apply (fun (x y) {number ?depth (x y ?scope ...)}) base {number ?depth ?scope})
    {form 5 ?depth ?scope}
      => (let f (x y) {number ?depth (x y ?scope ...)} (apply (apply f base) {number ?depth ?scope}))
    {form 6 ?depth ?scope} => (apply mix {number ?depth ?scope} {number ?depth ?scope})
    {form 7 ?depth ?scope}
      => (let-rec f (n x)
           (if (less n (number 1)) x (apply f (subtract n (number 1)) {number 1 (n x ?scope ...)}))
           (apply f (number 2) {number ?depth ?scope}))
    {form ?_ ?depth ?scope} where ?a = {number ?depth ?scope} where ?b = {number ?depth ?scope}
      => {pick ((add ?a ?b) (subtract ?a ?b) (multiply ?a ?b) (divide ?a ?b) (remainder ?a ?b)
                (negate ?a) (subtract (negate ?a) ?b))}

    function {truth Integer (List Local)} -> Expr
    {truth ?depth ?scope} when {> ?depth 0} when {= {random 3} 0}
      where ?a = {truth {- ?depth 1} ?scope} where ?b = {truth {- ?depth 1} ?scope}
      => {pick ((or ?a ?b) (and ?a ?b))}
    {truth ?_ ?scope} where ?a = {number {random 2} ?scope} where ?b = {number 0 ?scope}
      => {pick ((equal ?a ?b) (unequal ?a ?b) (at-most ?a ?b) (at-least ?a ?b) (less ?a ?b)
                (greater ?a ?b) (true) (false))}
