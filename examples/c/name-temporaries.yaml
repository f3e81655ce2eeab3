# (set x (binary add (binary multiply a b) c))
#   =>  (set t.1 (binary multiply a b)) (set x (binary add t.1 c))
format: 2
name: name-temporaries
about: Give each intermediate value a variable.
from: flow
to: tac
rules: |
  state {code} -> (List tac.Instruction)

  {program ?top ...} => {flatten ?top} ...

  function {flatten Block} -> Block otherwise map
  {flatten (block ?label ?instruction ... ?exit)} do {set! {code} ()}
    do {emit {code} {flatten-instruction ?instruction}} ... where ?last = {flatten-exit ?exit}
    => (block ?label {code} ... ?last)

  function {flatten-instruction Instruction} -> Instruction
  {flatten-instruction (set ?x ?e)} => (set ?x {operation ?e})
  {flatten-instruction (store ?x ?e)} => (store ?x {atom ?e})
  {flatten-instruction (call ?x ?f ?e ...)} => (call ?x ?f {atom ?e} ...)

  function {flatten-exit Exit} -> Exit
  {flatten-exit (jump ?label)} => (jump ?label)
  {flatten-exit (branch ?test ?then ?else)} => (branch {operation ?test} ?then ?else)
  {flatten-exit (dispatch ?e ?label ...)} => (dispatch {atom ?e} ?label ...)
  {flatten-exit (return ?e)} => (return {atom ?e})

  function {operation Expr} -> Expr
  {operation (binary ?op ?a ?b)} => (binary ?op {atom ?a} {atom ?b})
  {operation ?a} => {atom ?a}

  ; The temporary of a left operand is free again, and x86 wants the result in just that place.
  function {atom Expr} -> Atom
  {atom (binary ?op ?a:binary ?b)} where ?t:symbol = {atom ?a}
    do {emit {code} (set ?t (binary ?op ?t {atom ?b}))} => ?t
  {atom ?e:binary} where ?t = {fresh-symbol t} do {emit {code} (set ?t {operation ?e})} => ?t
  {atom ?a:Atom} => ?a
examples:
  - in: (function external f (a) (block b (return (binary add (binary multiply a a) 1))))
    out: |
      (function external f (a)
        (block b (set t.1 (binary multiply a a)) (set t.1 (binary add t.1 1)) (return t.1)))
