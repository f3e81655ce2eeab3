format: 2
name: stack
about: A machine with a stack of 32-bit words, named variables, labels and jumps.
terminals:
  Word: { of: Integer, when: "{= ?x {signed 32 ?x}}" }
  Operator: { words: [add, sub, mul, div, lt, eq] }
nonterminals:
  Listing:
    code: (code body:Instruction ...)
  Instruction:
    push: (push value:Word)
    load: (load name:Symbol)
    store: (store name:Symbol)
    dup: (dup)
    drop: (drop)
    neg: (neg)
    not: (not)
    op: (op operator:Operator)
    print: (print)
    label: (label name:Symbol)
    jump: (jump target:Symbol)
    jz: (jz target:Symbol)
    jnz: (jnz target:Symbol)

meaning:
  rules: |
    type Code = (List Instruction)
    type Stack = (List Integer)
    state {variable Symbol} -> Integer

    {program (code ?i ...) ...} do {run (?i ...) () (?i ...)} ... => 0

    ; The arguments are the rest of the listing, the stack, and the whole listing.
    function {run Code Stack Code} -> () otherwise fail
    {run () ?_ ?_} => ()
    {run ((jump ?l) ?_ ...) ?stack ?all} => {run {after ?l ?all} ?stack ?all}
    {run ((jz ?l) ?rest ...) (?a ?s ...) ?all}
      => {run {if {= ?a 0} {after ?l ?all} (?rest ...)} (?s ...) ?all}
    {run ((jnz ?l) ?rest ...) (?a ?s ...) ?all}
      => {run {if {= ?a 0} (?rest ...) {after ?l ?all}} (?s ...) ?all}
    {run (?i ?rest ...) ?stack ?all} => {run (?rest ...) {step ?i ?stack} ?all}

    function {step Instruction Stack} -> Stack otherwise fail
    {step (push ?n) (?s ...)} => (?n ?s ...)
    {step (load ?x) (?s ...)} => ({variable ?x} ?s ...)
    {step (store ?x) (?a ?s ...)} do {set! {variable ?x} ?a} => (?s ...)
    {step (dup) (?a ?s ...)} => (?a ?a ?s ...)
    {step (drop) (?_ ?s ...)} => (?s ...)
    {step (neg) (?a ?s ...)} => ({signed 32 {- ?a}} ?s ...)
    {step (not) (?a ?s ...)} => ({if {= ?a 0} 1 0} ?s ...)
    {step ?i@(op div) (0 ?_ ?_ ...)} => {error ?i "division by zero"}
    {step (op ?op) (?b ?a ?s ...)} => ({operate ?op ?a ?b} ?s ...)
    {step (print) (?a ?s ...)} do {print "{?a}\n"} => (?s ...)
    {step (label ?_) ?stack} => ?stack

    function {after Symbol Code} -> Code otherwise fail
    {after ?l (?_ ... (label ?l) ?rest ...)} => (?rest ...)
  uses: [words]
