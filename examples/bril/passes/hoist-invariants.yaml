# (block loop (set x int (mul a b)) ... (br p loop out))
#   =>  (block before (set t int (mul a b)) (jmp loop)) (block loop (set x int (id t)) ...)
#
# The value goes into a new variable, so it does not matter what else reads or writes `x`.
# `propagate-copies` and `drop-dead-code` then remove the copy. Each run gets out of one loop.
format: 2
name: hoist-invariants
about: Compute before a loop what would be the same in each turn of it.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml, ../analyses/loops.yaml]
rules: |
  ; For the header of each loop: what the loop writes, and the steps that go before it.
  state {written-in Symbol} -> (Set Symbol)
  state {hoisted Symbol} -> (List Step)
  state {preheader Symbol} -> Symbol

  ?f:function do {study-loops ?f} do {clear! hoisted} where (?l ...) = {labels}
    do {note-writes ?l} ... where (?block ...) = ({hoist-block ?l} ...)
    do {name-preheader ?l} ...
    => {with-blocks ({with-preheader {redirect ?block}} ...)}

  function {note-writes Symbol} -> ()
  {note-writes ?header} where (?l ...) = {loop ?header}
    => {set! {written-in ?header} {writes ({block-at ?l} ...)}}

  function {hoist-block Symbol} -> Block
  {hoist-block ?l} where ?header = {innermost ?l}
    => (block ?l {hoist {steps-of ?l} ?header {map} {= ?l ?header}} {exit-of ?l})
  {hoist-block ?l} => {block-at ?l}

  ; `moved` has the variables that now hold a hoisted value, each with its name before the loop.
  ; `first` says that whatever enters the loop gets here, and cannot print, fail or hang on the way.
  ; Only then may a division go ahead.
  function {hoist (List Step) Symbol (Map Symbol Symbol) Boolean} -> Step ...
  {hoist () ?_ ?_ ?_} => {nothing}
  {hoist ((set ?x ?type ?e@{not {or ?_:const ?_:id ?_:call}}) ?rest ...) ?header ?moved ?first}
    when {or ?first {harmless? ?e}}
    where (?a ...) = {reads ?e} when {or {has? ?moved ?a} {invariant? ?a ?header}} ...
    where ?t = {fresh-symbol ?x} do {emit {hoisted ?header} (set ?t ?type {rename ?e ?moved})}
    => (set ?x ?type (id ?t)) {hoist (?rest ...) ?header {put ?moved ?x ?t} ?first}
  {hoist (?step@(set ?x ?_ ?e) ?rest ...) ?header ?moved ?first}
    => ?step {hoist (?rest ...) ?header {remove ?moved ?x} {and ?first {harmless? ?e}}}
  {hoist (?step ?rest ...) ?header ?moved ?_} => ?step {hoist (?rest ...) ?header ?moved #f}

  ; A variable that only some paths to the loop assign must not be read ahead of time.
  function {invariant? Symbol Symbol} -> Boolean
  {invariant? ?x ?header}
    => {not {or {has? {written-in ?header} ?x} {has? {unassigned ?header} ?x}}}

  ; The variables that some path to a block has not assigned.
  function {unassigned Symbol} -> (Set Symbol) fixpoint union
  {unassigned ?l} when {= ?l {entry}} => {difference {reads {studied}} {parameters}}
  {unassigned ?l} where (?from ...) = {predecessors ?l}
    => {union {difference {unassigned ?from} {writes {block-at ?from}}} ...}

  function {name-preheader Symbol} -> ()
  {name-preheader ?l} => {set! {preheader ?l} {if {= {hoisted ?l} ()} ?l {fresh-symbol before}}}

  ; Edges into a loop go to its preheader, and those within it do not.
  function {redirect Block} -> Block
  {redirect (block ?l ?step ... ?exit)} where (?next ...) = {difference {successors ?l} {around ?l}}
    => (block ?l ?step ... {retarget ?exit {map (?next {preheader ?next}) ...}})

  ; It goes just before the header, and so becomes the entry if that was.
  function {with-preheader Block} -> Block ...
  {with-preheader ?block@(block ?l ?_ ...)} where ?steps@(?_ ?_ ...) = {hoisted ?l}
    => (block {preheader ?l} ?steps ... (jmp ?l)) ?block
  {with-preheader ?block} => ?block
examples:
  - in: |
      (function f ((a int) (b int)) void
        (block loop (set x int (div a b)) (print x) (set y int (add x 1)) (set z int (div b a))
          (jmp loop)))
    out: |
      (function f ((a int) (b int)) void
        (block before.3 (set x.1 int (div a b)) (set y.2 int (add x.1 1)) (jmp loop))
        (block loop (set x int (id x.1)) (print x) (set y int (id y.2)) (set z int (div b a))
          (jmp loop)))
  # Only one way into the loop assigns `x`.
  - in: |
      (function f ((p bool)) void
        (block a (br p b loop)) (block b (set x int (const 1)) (jmp loop))
        (block loop (br p use loop)) (block use (set y int (mul x x)) (print y) (jmp loop)))
    out: |
      (function f ((p bool)) void
        (block a (br p b loop)) (block b (set x int (const 1)) (jmp loop))
        (block loop (br p use loop)) (block use (set y int (mul x x)) (print y) (jmp loop)))
