format: 2
name: source
about: Statements over 32-bit integers and truth values.
facts: [well-typed]
printer: print-source
terminals:
  Word: { of: Integer, when: "{= ?x {signed 32 ?x}}" }
nonterminals:
  Statement:
    let:
      form: (let name:Local value:Expr body:Statement ...)
      binds: { name: [body] }
    assign: (assign name:Local value:Expr)
    print: (print value:Expr)
    if: (if test:Expr then:Statement else:Statement)
    while: (while test:Expr body:Statement)
    block: (block body:Statement ...)
  Expr:
    variable: name:Local
    integer: value:Word
    truth: (true)
    falsehood: (false)
    not: (not a:Expr)
    negate: (negate a:Expr)
    add: (add a:Expr b:Expr)
    subtract: (subtract a:Expr b:Expr)
    multiply: (multiply a:Expr b:Expr)
    divide: (divide a:Expr b:Expr)
    less: (less a:Expr b:Expr)
    equal: (equal a:Expr b:Expr)

meaning:
  rules: |
    type Value = Integer | Boolean
    state {variable Local} -> Value

    {program ?statement ...} do {run ?statement} ... => 0

    function {run Statement} -> ()
    {run (let ?x ?e ?body ...)} do {set! {variable ?x} {value ?e}} do {run ?body} ... => ()
    {run (assign ?x ?e)} => {set! {variable ?x} {value ?e}}
    {run (print ?e)} => {print "{number ?e}\n"}
    {run (if ?test ?then ?else)} => {run {if {true? ?test} ?then ?else}}
    {run ?loop@(while ?test ?body)} => {if {true? ?test} {again ?body ?loop} ()}
    {run (block ?body ...)} do {run ?body} ... => ()

    function {again Statement Statement} -> ()
    {again ?body ?loop} do {run ?body} => {run ?loop}

    function {value Expr} -> Value
    {value ?x:local} => {variable ?x}
    {value ?n:integer} => ?n
    {value (true)} => #t
    {value (false)} => #f
    {value ?operation} do {tally operations 1} => {compute ?operation}

    function {compute Expr} -> Value otherwise fail
    {compute (not ?a)} => {not {true? ?a}}
    {compute (negate ?a)} => {signed 32 {- {number ?a}}}
    {compute (add ?a ?b)} => {signed 32 {+ {number ?a} {number ?b}}}
    {compute (subtract ?a ?b)} => {signed 32 {- {number ?a} {number ?b}}}
    {compute (multiply ?a ?b)} => {signed 32 {* {number ?a} {number ?b}}}
    {compute ?e@(divide ?a ?b)} where ?dividend = {number ?a} where ?divisor = {number ?b}
      => {if {= ?divisor 0} {error ?e "division by zero"} {signed 32 {quotient ?dividend ?divisor}}}
    {compute (less ?a ?b)} => {< {number ?a} {number ?b}}
    {compute (equal ?a ?b)} => {= {value ?a} {value ?b}}

    function {number Expr} -> Integer
    {number ?e} where ?n:integer = {value ?e} => ?n

    function {true? Expr} -> Boolean
    {true? ?e} where ?p:boolean = {value ?e} => ?p

generator:
  rules: |
    ; Each list has the variables in scope. All of them hold integers.
    {program ?size} => (block {statements ?size ()} ...)

    function {statements Integer (List Local)} -> (List Statement)
    {statements 0 (?x ...)} => ((print ?x) ...)
    {statements ?size ?scope} when {= {random 3} 0} where ?x = {fresh x}
      => ((let ?x {number 2 ?scope} {statements {- ?size 1} (?x ?scope ...)} ...))
    {statements ?size ?scope} => ({statement 2 ?scope} {statements {- ?size 1} ?scope} ...)

    function {statement Integer (List Local)} -> Statement
    {statement ?_ ?scope} when {= {random 4} 0} where ?x = {pick ?scope}
      => (assign ?x {number 2 ?scope})
    {statement ?depth ?scope} when {> ?depth 0} when {= {random 4} 0}
      => (if {truth 2 ?scope} {body ?depth ?scope} {body ?depth ?scope})
    ; Nothing else assigns the counter, so the loop ends.
    {statement ?depth ?scope} when {> ?depth 0} when {= {random 6} 0}
      => (block (let i 0 (while (less i 2) (block {body ?depth ?scope} (assign i (add i 1))))))
    {statement ?_ ?scope} => (print {number 3 ?scope})

    function {body Integer (List Local)} -> Statement
    {body ?depth ?scope} => {if {= {random 8} 0} (block) {statement {- ?depth 1} ?scope}}

    function {number Integer (List Local)} -> Expr
    {number ?depth ?scope} when {> ?depth 0} when {> {random 4} 0}
      where ?a = {number {- ?depth 1} ?scope} where ?b = {number {- ?depth 1} ?scope}
      => {pick ((add ?a ?b) (subtract ?a ?b) (multiply ?a ?b) (divide ?a ?b) (negate ?a))}
    {number ?_ ?scope} when {= {random 2} 0} where ?x = {pick ?scope} => ?x
    {number ?_ ?_} => {pick (0 0 1 1 2 3 7 -1 -5 65536 2147483647 -2147483648)}

    function {truth Integer (List Local)} -> Expr
    {truth ?depth ?scope} when {> ?depth 0} when {= {random 3} 0}
      => (not {truth {- ?depth 1} ?scope})
    {truth ?_ ?scope} where ?a = {number 1 ?scope} where ?b = {number 1 ?scope}
      => {pick ((less ?a ?b) (equal ?a ?b) (true) (false))}
