# if (a && f(b)) x = a + 1;
#   =>  (block entry (branch (binary not-equal a 0) and end))
#       (block and (call t f b) (branch (binary not-equal t 0) then end))
#       (block then (set x (binary add a 1)) (jump end))  ...
#
# Effects become instructions, in order from left to right. What is left of an expression is pure.
format: 2
name: build-blocks
about: Take the effects out of expressions, and cut the statements into basic blocks.
from: c
to: flow
after: [gather-statics, lower-loops, lower-switch]
rules: |
  state {automatic? Symbol} -> Boolean otherwise #f
  ; The finished blocks, and the label and the code of the one that is being written.
  state {blocks} -> (List Block)
  state {label} -> Symbol
  state {code} -> (List Instruction)
  state {open?} -> Boolean otherwise #f

  {program ?top ...} => {lower ?top} ...

  ; A function that runs off its end returns 0, as `main` has to.
  function {lower Top} -> Top ...
  {lower (declare ?storage (initialised ?x ?n:integer) ...)}
    => (static {linkage ?storage} ?x ?n) ...
  {lower (function ?storage ?name (?x ...) ?item ...)} do {set! {automatic? ?x} #t} ...
    do {set! {blocks} ()} do {start {fresh-symbol entry}} do {run ?item} ... do {finish (return 0)}
    => (function {linkage ?storage} ?name (?x ...) {blocks} ...)
  ; gather-statics leaves no other declarations.
  {lower ?_} => {nothing}

  function {linkage Storage} -> Linkage
  {linkage ?storage} => {if {= ?storage (static)} internal external}

  function {run Item} -> () otherwise each
  {run (evaluate ?e)} do {value ?e} => ()
  ; Two returns save a jump and a temporary.
  {run (return (conditional ?test ?a ?b))} => {run (if ?test (return ?a) (return ?b))}
  {run (return ?e)} => {finish (return {value ?e})}
  {run (goto ?label)} => {finish (jump ?label)}
  {run (dispatch ?e ?label ...)} => {finish (dispatch {value ?e} ?label ...)}
  {run (label ?label ?body)} do {start ?label} => {run ?body}
  {run (if ?test (goto ?label) (skip))} where ?end = {fresh-symbol end}
    do {branch ?test ?label ?end} => {start ?end}
  {run (if ?test ?then (skip))} where ?yes = {fresh-symbol then} where ?end = {fresh-symbol end}
    do {branch ?test ?yes ?end} do {start ?yes} do {run ?then} => {start ?end}
  {run (if ?test ?then ?else)} => {choose ?test {fn => {run ?then}} {fn => {run ?else}}}

  function {run Declarator} -> ()
  {run (variable ?x)} => {set! {automatic? ?x} #t}
  {run (initialised ?x ?e)} do {set! {automatic? ?x} #t} => {emit {code} (set ?x {value ?e})}

  ; Emits the effects of an expression, and gives its value.
  function {value Expr} -> Expr
  {value ?n:integer} => ?n
  {value ?x:symbol} => {if {automatic? ?x} ?x (global ?x)}
  {value (binary ?op ?a ?b)} => (binary ?op {value-before ?a {effects? ?b}} {value ?b})
  {value (comma ?a ?b)} do {value ?a} => {value ?b}
  {value (assign ?x ?e)} => {assign ?x {value ?e}}
  ; `x` is read only where the result is used, so after the effects of `e`, as C demands.
  {value (update ?op ?x ?e)} => {assign ?x (binary ?op {value ?x} {value ?e})}
  {value (call ?f ?e ...)} where ?t = {fresh-symbol t}
    do {emit {code} (call ?t ?f {arguments (?e ...)})} => ?t
  {value ?e@{or ?_:and ?_:or}} => {value (conditional ?e 1 0)}
  {value (conditional ?test ?a ?b)} where ?t = {fresh-symbol t}
    do {choose ?test {fn => {emit {code} (set ?t {value ?a})}}
                     {fn => {emit {code} (set ?t {value ?b})}}} => ?t

  function {assign Expr flow.Expr} -> Expr otherwise fail
  {assign ?x:symbol ?value} do {emit {code} {if {automatic? ?x} (set ?x ?value) (store ?x ?value)}}
    => {value ?x}

  function {arguments (List Expr)} -> Expr ...
  {arguments ()} => {nothing}
  {arguments (?e ?later ...)} => {value-before ?e {effects? (?later ...)}} {arguments (?later ...)}

  ; A value that waits while effects happen is saved first, since they may change what it reads.
  function {value-before Expr Boolean} -> Expr
  {value-before ?e #f} => {value ?e}
  {value-before ?e #t} where ?t = {fresh-symbol t} do {emit {code} (set ?t {value ?e})} => ?t

  function {effects? Expr} -> Boolean otherwise or
  {effects? {or ?_:assign ?_:update ?_:call}} => #t

  ; Ends the block with a test. Here `&&`, `||` and `!` need no value, only jumps.
  function {branch Expr Symbol Symbol} -> ()
  {branch (binary equal ?a 0) ?yes ?no} => {branch ?a ?no ?yes}
  {branch (and ?a ?b) ?yes ?no} where ?next = {fresh-symbol and}
    do {branch ?a ?next ?no} do {start ?next} => {branch ?b ?yes ?no}
  {branch (or ?a ?b) ?yes ?no} where ?next = {fresh-symbol or}
    do {branch ?a ?yes ?next} do {start ?next} => {branch ?b ?yes ?no}
  {branch ?e@(binary ?_:Comparison ?_ ?_) ?yes ?no} => {finish (branch {value ?e} ?yes ?no)}
  {branch ?e ?yes ?no} => {finish (branch (binary not-equal {value ?e} 0) ?yes ?no)}

  function {choose Expr (-> ()) (-> ())} -> ()
  {choose ?test ?then ?else}
    where (?yes ?no ?end) = ({fresh-symbol then} {fresh-symbol else} {fresh-symbol end})
    do {branch ?test ?yes ?no} do {start ?yes} do {?then} do {finish (jump ?end)}
    do {start ?no} do {?else} => {start ?end}

  ; Code between an exit and the next label is in no block, and is dropped.
  function {start Symbol} -> ()
  {start ?label} do {finish (jump ?label)}
    do {set! {label} ?label} do {set! {code} ()} => {set! {open?} #t}

  function {finish flow.Exit} -> ()
  {finish ?exit} when {open?}
    do {emit {blocks} (block {label} {code} ... ?exit)} => {set! {open?} #f}
  {finish ?_} => ()
examples:
  - in: (function (plain) f (a) (if (and a (call g)) (return (binary add n (call g))) (skip)))
    out: |
      (function external f (a)
        (block entry.1 (branch (binary not-equal a 0) and.4 end.3))
        (block and.4 (call t.5 g) (branch (binary not-equal t.5 0) then.2 end.3))
        (block then.2 (set t.6 (global n)) (call t.7 g) (return (binary add t.6 t.7)))
        (block end.3 (return 0)))
