# (set y int (add x 1))  =>  (set c.1 int (const 1)) (set y int (add x c.1))
#
# Bril has no constant operands, and each `const` counts. One in a block serves all the blocks that
# it dominates. So at each block there is a choice: load it here, or leave that to those below.
format: 2
name: name-constants
about: Load each constant operand into a variable, where that is likely to run least.
from: ../blocks.yaml
uses: [../analyses/control-flow.yaml, ../analyses/dominance.yaml, ../analyses/loops.yaml]
removes: [constant]
rules: |
  ; Where to load a constant, and how often that is expected to run in all.
  type Plan = ((Set Symbol) Integer)

  state {name Constant} -> Symbol
  state {loads Symbol} -> (List Step)
  state {wanted Symbol} -> (Set Constant)

  ?f:function do {study-loops ?f} do {clear! loads} where (?l ...) = {labels}
    do {set! {wanted ?l} {constant-operands {block-at ?l}}} ...
    where (?c ...) = {union {wanted ?l} ...} do {place ?c} ... => {map-blocks with-loads}

  function {constant-operands Operand} -> (Set Constant) otherwise union
  {constant-operands ?c:Constant} => {set ?c}

  function {place Constant} -> ()
  {place ?c} where (?places ?_) = {plan {entry} ?c} where (?l ...) = ?places
    where ?x = {fresh-symbol c} where ?type = {if {matches? ?c ?_:integer} int bool}
    do {set! {name ?c} ?x} do {emit {loads ?l} (set ?x ?type (const ?c))} ... => ()

  ; The cheapest plan for a block and all that it dominates.
  function {plan Symbol Constant} -> Plan
  {plan ?l ?c} when {not {has? {wanted ?l} ?c}} where (?child ...) = {children ?l}
    where ((?places ?cost) ...) = ({plan ?child ?c} ...) when {< {+ ?cost ...} {frequency ?l}}
    => ({union ?places ...} {+ ?cost ...})
  {plan ?l ?_} => ({set ?l} {frequency ?l})

  function {with-loads Block} -> Block
  {with-loads (block ?l ?step ... ?exit)}
    => (block ?l {loads ?l} ... {by-name ?step} ... {by-name ?exit})

  function {by-name Operand} -> Operand otherwise map
  {by-name ?c:Constant} => {name ?c}
examples:
  - in: |
      (function f ((p bool)) int
        (block a (br p loop out)) (block loop (print 1) (jmp loop)) (block out (ret 2)))
    out: |
      (function f ((p bool)) int
        (block a (set c.1 int (const 1)) (br p loop out))
        (block loop (print c.1) (jmp loop))
        (block out (set c.2 int (const 2)) (ret c.2)))
