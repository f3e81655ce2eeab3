format: 2
name: cfg
about: Procedures of basic blocks. The first block is the entry, and variables start at 0.
terminals:
  Op: { words: [add, sub, mul, div, lt, eq] }
nonterminals:
  Proc:
    proc: (proc blocks:Block ...)
  Block:
    block: (block label:Symbol body:Instr ... exit:Exit)
  Instr:
    set: (set dest:Symbol value:Expr)
    print: (print value:Atom)
  Expr:
    atom: Atom
    binary: (op:Op left:Atom right:Atom)
    input:
      form: (input value:Integer)
      about: A value that no pass may look at.
  Atom:
    variable: name:Symbol
    number: value:Integer
  Exit:
    jump: (jump target:Symbol)
    branch: (branch test:Atom then:Symbol else:Symbol)
    return: (return)
facts: [labels-resolve]
meaning:
  uses: [arithmetic]
  rules: |
    type Env = (Map Symbol Integer)
    state {block-at Symbol} -> Block

    {program ?p ...} do {call ?p} ... => 0

    function {call Proc} -> ()
    {call (proc ?b@(block ?l ?_ ... ?_) ...)} do {set! {block-at ?l} ?b} ... => {run {get (?b ...) 0} {map}}

    function {run Block Env} -> ()
    {run (block ?l ?i ... ?exit) ?env} => {leave ?exit ?l {fold-left (?i ...) ?env step}}

    function {leave Exit Symbol Env} -> ()
    {leave (return) ?_ ?_} => ()
    {leave (jump ?to) ?from ?env} => {goto ?from ?to ?env}
    {leave (branch ?test ?a ?b) ?from ?env} => {goto ?from {if {= {value ?test ?env} 0} ?b ?a} ?env}

    function {goto Symbol Symbol Env} -> ()
    {goto ?_ ?to ?env} => {run {block-at ?to} ?env}

    function {step Env Instr} -> Env
    {step ?env (set ?x ?e)} => {put ?env ?x {value ?e ?env}}
    {step ?env (print ?a)} do {print "{value ?a ?env}\n"} => ?env

    function {value Expr Env} -> Integer
    {value ?n:integer ?_} => ?n
    {value ?x:symbol ?env} => {get-or ?env ?x 0}
    {value (input ?n) ?_} => ?n
    {value ?e@(div ?_ ?b) ?env} when {= {value ?b ?env} 0} => {error ?e "division by zero"}
    {value (?op ?a ?b) ?env} => {apply ?op {value ?a ?env} {value ?b ?env}}
generator:
  uses: [generate]
