format: 2
name: sccp
about: Sparse conditional constant propagation, after Wegman and Zadeck.
from: ssa
uses: [flow, arithmetic]
rules: |
  type Flat = unknown | (constant Integer) | varying
  state {definition Symbol} -> (Symbol Instr)

  {program ?p ...} => {optimise ?p} ...

  function {optimise Proc} -> Proc
  {optimise (proc ?b@(block ?l ?i ... ?_) ...)} do {load (?b ...)}
    do {note ?l ?i} ... ...
    => (proc {fold-block ?b} ...)

  function {note Symbol Instr} -> ()
  {note ?l ?i@{or (set ?x ?_) (phi ?x ?_ ...)}} => {set! {definition ?x} (?l ?i)}
  {note ?_ ?_} => ()

  ; The analysis: values and executable edges are one fixed point.
  function {meet Flat Flat} -> Flat
  {meet unknown ?v} => ?v
  {meet ?v unknown} => ?v
  {meet ?v ?v} => ?v
  {meet ?_ ?_} => varying

  function {known Symbol} -> Flat fixpoint meet from unknown
  {known ?x} where (?_ (set ?_ ?e)) = {definition ?x} => {value ?e}
  {known ?x} where (?l (phi ?_ (?from ?a) ...)) = {definition ?x}
    => {fold-left ({if {edge? ?from ?l} {value ?a} unknown} ...) unknown meet}

  function {value Expr} -> Flat
  {value ?n:integer} => (constant ?n)
  {value ?x:symbol} => {known ?x}
  {value (input ?_)} => varying
  {value (?op ?a ?b)} => {combine ?op {value ?a} {value ?b}}

  function {combine Op Flat Flat} -> Flat
  {combine ?op (constant ?a) (constant ?b)} where ?n = {apply ?op ?a ?b} => (constant ?n)
  {combine ?_ unknown ?_} => unknown
  {combine ?_ ?_ unknown} => unknown
  {combine ?_ ?_ ?_} => varying

  function {executable? Symbol} -> Boolean fixpoint or
  {executable? ?l} where (?p ...) = {preds ?l} => {or {= ?l {entry}} {edge? ?p ?l} ...}

  function {edge? Symbol Symbol} -> Boolean
  {edge? ?from ?to} where (block ?_ ?_ ... ?exit) = {block-at ?from}
    => {and {executable? ?from} {has? {taken ?exit} ?to}}

  function {taken Exit} -> (Set Symbol)
  {taken (branch ?test ?_ ?_)} where unknown = {value ?test} => {set}
  {taken (branch ?test ?a ?b)} where (constant ?n) = {value ?test} => {set {if {= ?n 0} ?b ?a}}
  {taken ?exit} => {targets ?exit}

  ; The rewrite.
  function {fold-block Block} -> Block ...
  {fold-block (block ?l ?i ... ?exit)} when {executable? ?l} => (block ?l {fold-instr ?i ?l} ... {fold-exit ?exit})
  {fold-block ?_} => {nothing}

  function {fold-instr Instr Symbol} -> Instr ...
  {fold-instr {or (set ?x ?_) (phi ?x ?_ ...)} ?_} where (constant ?_) = {known ?x} => {nothing}
  {fold-instr (phi ?x (?from ?a) ...) ?l}
    where ((?p ?v) ...) = {filter ((?from ?a) ...) {fn (?q ?_) => {edge? ?q ?l}}}
    => (phi ?x (?p {fold-atom ?v}) ...)
  {fold-instr ?i ?_} => {fold-atom ?i}

  function {fold-exit Exit} -> Exit
  {fold-exit ?exit} where (?only) = {taken ?exit} => (jump ?only)
  {fold-exit ?exit} => ?exit

  function {fold-atom Atom} -> Atom otherwise map
  {fold-atom ?x:symbol} where (constant ?n) = {known ?x} => ?n
examples:
  - in: |
      (proc
        (block a (set x 1) (branch x b c))
        (block b (set y (add x 1)) (jump c))
        (block c (phi z (a 7) (b y)) (print z) (return)))
    out: (proc (block a (jump b)) (block b (jump c)) (block c (print 2) (return)))
  - in: (proc (block a (set z 0) (set x (div 1 z)) (return)))
    out: (proc (block a (set x (div 1 0)) (return)))
  - in: (proc (block a (set t (input 0)) (branch t b c)) (block b (jump c)) (block c (phi z (a 1) (b 2)) (print z) (return)))
    out: (proc (block a (set t (input 0)) (branch t b c)) (block b (jump c)) (block c (phi z (a 1) (b 2)) (print z) (return)))
