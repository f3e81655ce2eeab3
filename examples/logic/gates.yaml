format: 2
name: gates
about: A circuit of NAND gates. `wire` names a signal that goes to several of them.
nonterminals:
  Output:
    output: (output name:Symbol signal:Signal)
  Signal:
    input: name:Var
    nand: (nand a:Signal b:Signal)
    wire:
      form: (wire name:Local source:Signal body:Signal)
      binds: { name: [body] }
meaning:
  rules: |
    ; Each output is printed with the sets of inputs that turn it on.
    {program (output ?name ?signal) ...} do {tabulate ?name ?signal} ... => 0

    ; The set has the inputs and wires that are on.
    function {on? Signal (Set Var)} -> Boolean
    {on? ?x:var ?on} => {has? ?on ?x}
    {on? (nand ?a ?b) ?on} => {not {and {on? ?a ?on} {on? ?b ?on}}}
    {on? (wire ?x ?source ?body) ?on} => {on? ?body {if {on? ?source ?on} {add ?on ?x} ?on}}

    ; A pass may drop an input that makes no difference, so those are left out.
    function {tabulate Symbol Signal} -> ()
    {tabulate ?name ?signal}
      where (?any ...) = {subsets {elements {inputs ?signal}}}
      where ?matters? = {fn ?x => {or {differs? ?signal ?any ?x} ...}}
      where ?relevant = {filter {elements {inputs ?signal}} ?matters?}
      where (?row ...) = {filter {subsets ?relevant} {fn ?on => {on? ?signal ?on}}}
      => {print "{?name} of {?relevant} is on for {text ({elements ?row} ...)}\n"}

    function {differs? Signal (Set Var) Var} -> Boolean
    {differs? ?signal ?on ?x} => {not {= {on? ?signal ?on} {on? ?signal {add ?on ?x}}}}

    function {inputs Signal} -> (Set Var) otherwise union
    {inputs ?x:symbol} => {set ?x}

    function {subsets (List Var)} -> (List (Set Var))
    {subsets ()} => ({set})
    {subsets (?x ... ?last)} where (?on ...) = {subsets (?x ...)} => (?on ... {add ?on ?last} ...)

    function {text (List (List Var))} -> String
    {text ()} => "nothing"
    {text ?rows} => {join ?rows " "}
