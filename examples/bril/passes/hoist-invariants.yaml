# (block loop (set x int (mul a b)) ... (br p loop out))
#   =>  (block before (set t int (mul a b)) (jmp loop)) (block loop (set x int (id t)) ...)
#
# The value goes into a new variable, so it does not matter what else reads or writes `x`.
# `propagate-copies` and `drop-dead-code` then remove the copy.
format: 2
name: hoist-invariants
about: Compute before a loop what would be the same in each turn of it.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml, ../analyses/loops.yaml]
rules: |
  ; The variables whose value is at hand before the loop, each with its name out there.
  type Invariants = (Map Symbol Symbol)

  state {hoisted} -> (List Step)

  ; Inner loops come first, so that what leaves one can leave the next too.
  ?f:function do {study-loops ?f} => {fold-left {reverse {filter {labels} header?}} ?f hoist-from}

  function {hoist-from Item Symbol} -> Item otherwise fail
  {hoist-from ?f:function ?header} do {study-loops ?f} where (?l ...) = {labels}
    where (?x ...) = {steady ?header} where ?invariants = {map (?x ?x) ...}
    where (?blocks ?steps) = {collect {hoisted} ({hoist-block ?l ?header ?invariants} ...)}
    => {with-blocks {with-preheader ?blocks ?header ?steps}}

  ; A variable that only some paths to the loop assign must not be read ahead of time.
  function {steady Symbol} -> (Set Symbol)
  {steady ?header} where (?l ...) = {loop ?header}
    => {difference {union {parameters} {writes {studied}}} {unassigned ?header}
                   {writes {block-at ?l}} ...}

  ; The variables that some path to a block has not assigned.
  function {unassigned Symbol} -> (Set Symbol) fixpoint union
  {unassigned ?l} when {= ?l {entry}} => {difference {writes {studied}} {parameters}}
  {unassigned ?l} where (?from ...) = {predecessors ?l}
    => {union {difference {unassigned ?from} {writes {block-at ?from}}} ...}

  function {hoist-block Symbol Symbol Invariants} -> Block
  {hoist-block ?l ?header ?invariants} when {has? {loop ?header} ?l}
    => (block ?l {hoist {steps-of ?l} ?invariants {= ?l ?header}} {exit-of ?l})
  {hoist-block ?l ?_ ?_} => {block-at ?l}

  ; `first` says that whatever enters the loop gets here, and cannot print, fail or hang before.
  ; Only then may a division go ahead.
  function {hoist (List Step) Invariants Boolean} -> Step ...
  {hoist () ?_ ?_} => {nothing}
  {hoist ((set ?x ?type ?e@{not {or ?_:const ?_:id ?_:call}}) ?rest ...) ?invariants ?first}
    when {or ?first {harmless? ?e}} where (?a ...) = {reads ?e} when {has? ?invariants ?a} ...
    where ?t = {fresh-symbol ?x} do {emit {hoisted} (set ?t ?type {rename ?e ?invariants})}
    => (set ?x ?type (id ?t)) {hoist (?rest ...) {put ?invariants ?x ?t} ?first}
  {hoist (?step@(set ?x ?_ ?e) ?rest ...) ?invariants ?first}
    => ?step {hoist (?rest ...) {remove ?invariants ?x} {and ?first {harmless? ?e}}}
  {hoist (?step ?rest ...) ?invariants ?_} => ?step {hoist (?rest ...) ?invariants #f}

  ; The new block goes just before the header, and so becomes the entry if that was.
  function {with-preheader (List Block) Symbol (List Step)} -> (List Block)
  {with-preheader ?blocks ?_ ()} => ?blocks
  {with-preheader (?block ...) ?header ?steps} where ?before = {fresh-symbol before}
    => ({enter-through ?block ?header (block ?before ?steps ... (jmp ?header))} ...)

  function {enter-through Block Symbol Block} -> Block ...
  {enter-through ?block@(block ?header ?_ ...) ?header ?preheader} => ?preheader ?block
  {enter-through ?block@(block ?l ?_ ...) ?header ?_} when {has? {loop ?header} ?l} => ?block
  {enter-through (block ?l ?step ... ?exit) ?header (block ?before ?_ ...)}
    => (block ?l ?step ... {retarget ?exit {map (?header ?before)}})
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
