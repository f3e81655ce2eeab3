# (set x (binary subtract a b))  =>  (mov a x) (binary sub b x)
#
# Variables stand for registers here, as many as are needed, and any operand may go anywhere. Where
# the machine or the convention demands a certain register, a `mov` leads to it or from it.
format: 2
name: select-instructions
about: Choose x86 instructions, and pass arguments by the System V convention.
from: tac
to: x86
uses: [registers, folding]
rules: |
  {program ?top ...} => {select ?top} ...

  ; The parameters arrive in a block of their own, since a loop may lead back to the first one.
  function {select Top} -> Top
  {select (static ?linkage ?x ?n)} => (static ?linkage ?x ?n)
  {select (function ?linkage ?name (?x ...) ?block@(block ?label ?_ ... ?_) ...)}
    where (?position ...) = {range 0 {size (?x ...)}}
    => (function ?linkage ?name
         (block {fresh-symbol start} (mov {parameter ?position} ?x) ... (jump {get (?label ...) 0}))
         {select-block ?block} ...)

  function {select-block Block} -> Block
  {select-block (block ?label ?code ... ?exit)} where (?last ?new-exit) = {select-exit ?exit}
    => (block ?label {instructions ?code} ... ?last ... ?new-exit)

  function {select-exit Exit} -> ((List Instruction) Exit)
  {select-exit (jump ?label)} => (() (jump ?label))
  {select-exit (dispatch ?a ?label ...)} => (() (dispatch ?a ?label ...))
  {select-exit (return ?a)} => (((mov ?a %eax)) (ret))
  {select-exit (branch (binary ?op:Comparison ?a ?b) ?then ?else)}
    => (((cmp ?b ?a)) (branch {condition ?op} ?then ?else))
  {select-exit (branch ?a:Atom ?then ?else)} => (((cmp 0 ?a)) (branch ne ?then ?else))
  {select-exit (branch ?e ?then ?else)} where ?t = {fresh-symbol t}
    => (({compute ?t ?e} (cmp 0 ?t)) (branch ne ?then ?else))

  function {instructions Instruction} -> Instruction ...
  {instructions (set ?x ?e)} => {compute ?x ?e}
  {instructions (store ?x ?a)} => (mov ?a (global ?x))
  {instructions (call ?x ?f ?a ...)} where ?count = {size (?a ...)}
    where (?position ...) = {range 0 ?count}
    => (mov ?a {argument ?position}) ... (call ?f {min ?count 6}) (mov %eax ?x)

  function {compute Symbol Expr} -> Instruction ...
  {compute ?x ?a:Atom} => (mov ?a ?x)
  {compute ?x (binary ?op:Comparison ?a ?b)} => (cmp ?b ?a) (set {condition ?op} ?x)
  {compute ?x (binary divide ?a ?b)} => (mov ?a %eax) (cdq) (idiv ?b) (mov %eax ?x)
  {compute ?x (binary remainder ?a ?b)} => (mov ?a %eax) (cdq) (idiv ?b) (mov %edx ?x)
  {compute ?x (binary multiply-high ?a ?b)} => (mov ?b %eax) (imul ?a) (mov %edx ?x)
  ; A count is in %ecx, or else a constant of one byte. The machine reads five bits of it.
  {compute ?x (binary ?op@{or shift-left shift-right} ?a ?n:integer)}
    => (mov ?a ?x) (binary {mnemonic ?op} {bit-and ?n 31} ?x)
  {compute ?x (binary ?op@{or shift-left shift-right} ?a ?b)}
    => (mov ?b %ecx) (mov ?a ?x) (binary {mnemonic ?op} %ecx ?x)
  ; In `x = a - x`, the move of `a` to `x` would lose the other operand.
  {compute ?x (binary ?op ?a ?x)} when {commutative? ?op} => (binary {mnemonic ?op} ?a ?x)
  {compute ?x (binary ?op ?a ?x)} where ?t = {fresh-symbol t}
    => (mov ?a ?t) (binary {mnemonic ?op} ?x ?t) (mov ?t ?x)
  {compute ?x (binary ?op ?x ?b)} => (binary {mnemonic ?op} ?b ?x)
  {compute ?x (binary ?op ?a ?b)} => (mov ?a ?x) (binary {mnemonic ?op} ?b ?x)

  function {parameter Integer} -> Place
  {parameter ?n} => {if {< ?n 6} {get {argument-registers} ?n} (incoming {- ?n 6})}

  function {argument Integer} -> Place
  {argument ?n} => {if {< ?n 6} {get {argument-registers} ?n} (outgoing {- ?n 6})}

  function {condition Comparison} -> Condition
  {condition equal} => e
  {condition not-equal} => ne
  {condition less} => l
  {condition less-equal} => le
  {condition greater} => g
  {condition greater-equal} => ge

  function {mnemonic Operator} -> Mnemonic otherwise fail
  {mnemonic add} => add
  {mnemonic subtract} => sub
  {mnemonic multiply} => imul
  {mnemonic bit-and} => and
  {mnemonic bit-or} => or
  {mnemonic bit-xor} => xor
  {mnemonic shift-left} => sal
  {mnemonic shift-right} => sar
examples:
  - in: (function external f (a) (block b (set x (binary subtract 1 a)) (call y g x) (return y)))
    out: |
      (function external f
        (block start.1 (mov %edi a) (jump b))
        (block b (mov 1 x) (binary sub a x) (mov x %edi) (call g 1)
                 (mov %eax y) (mov y %eax) (ret)))
  - call: "({compute x (binary subtract a x)})"
    out: ((mov a t.1) (binary sub x t.1) (mov t.1 x))
