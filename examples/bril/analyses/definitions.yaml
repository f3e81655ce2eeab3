# The assignments that still hold at a place. Call `study-definitions` in place of `study`.
#
# `x = add a b` holds if every path has run it, and has written none of `x`, `a` and `b` since.
format: 2
name: definitions
from: ../blocks.yaml
uses: [instructions.yaml, control-flow.yaml]
functions: |
  type Definitions = (Map Symbol Operation)
  ; A fixed point starts by supposing that no path arrives, which contradicts nothing.
  type Holding = everything | (only Definitions)

  ; The variables that are somewhere computed from this one, so that a write need not look at all.
  state {readers Symbol} -> (Set Symbol)

  function {study-definitions function} -> ()
  {study-definitions ?f} do {study ?f} do {clear! readers} => {note-readers ?f}

  function {note-readers Step} -> () otherwise each
  {note-readers (set ?x ?_ ?e)} where (?a ...) = {reads ?e}
    do {set! {readers ?a} {add {readers ?a} ?x}} ... => ()

  ; What holds before each step of a block, and then before its exit.
  function {definitions-through Symbol} -> (List Definitions)
  {definitions-through ?l} => {trail {steps-of ?l} {definitions-in ?l} definitions-after}

  function {definitions-in Symbol} -> Definitions
  {definitions-in ?l} where (?from ...) = {predecessors ?l} when {not {= ?l {entry}}}
    where (only ?held) = {fold-left ({holding-at-exit ?from} ...) everything common} => ?held
  {definitions-in ?_} => {map}

  function {holding-at-exit Symbol} -> Holding fixpoint common from everything
  {holding-at-exit ?l} where (?from ...) = {predecessors ?l}
    where ?called = {if {= ?l {entry}} (only {map}) everything}
    where (only ?held) = {fold-left ({holding-at-exit ?from} ...) ?called common}
    => (only {fold-left {steps-of ?l} ?held definitions-after})

  function {common Holding Holding} -> Holding
  {common (only ?a) (only ?b)} => (only {intersection ?a ?b})
  {common everything ?b} => ?b
  {common ?a ?_} => ?a

  function {definitions-after Definitions Step} -> Definitions
  {definitions-after ?held (set ?x ?_ ?e)}
    where ?stale = {filter {elements {readers ?x}} {fn ?y => {has? {reads {get ?held ?y}} ?x}}}
    where ?kept = {remove ?held ?x ?stale ...}
    ; After `x = add x 1`, `x` is not `add x 1`.
    => {if {has? {reads ?e} ?x} ?kept {put ?kept ?x ?e}}
  {definitions-after ?held ?_} => ?held
