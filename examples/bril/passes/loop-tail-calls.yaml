# (function f ((n int)) int (block top ...) ... (block b (set r int (call f m)) (ret r)))
#   =>  ... (block b (set n.1 int (id m)) (set n int (id n.1)) (jmp top))
#
# An argument may be another parameter, so all are read before any is written. `coalesce-copies`
# removes the copies that are not needed.
format: 2
name: loop-tail-calls
about: Turn a function's last call to itself into a jump.
from: ../blocks.yaml
uses: [../analyses/control-flow.yaml, ../analyses/calls.yaml]
rules: |
  ; Without the guard, a `main` with a type would lose the call that fails when it gives no value.
  ?f:function when {not {may-fall-off? ?f}} do {study ?f} => {map-blocks loop-back}

  function {loop-back Block} -> Block
  {loop-back (block ?l ?step ... ?last ?exit)} where (call ?g ?a ...) = {tail-call ?last ?exit}
    where (function ?f ((?x ?type) ...) ?_ ...) = {studied} when {= ?f ?g}
    where (?t ...) = ({fresh-symbol ?x} ...)
    => (block ?l ?step ... (set ?t ?type (id ?a)) ... (set ?x ?type (id ?t)) ... (jmp {entry}))
  {loop-back ?block} => ?block

  function {tail-call Step Exit} -> Call otherwise fail
  {tail-call (set ?r ?_ ?call:call) (ret ?r)} => ?call
  {tail-call (do ?call) (end)} => ?call
examples:
  - in: (function f ((a int) (b int)) void (block top (do (call f b a)) (end)))
    out: |
      (function f ((a int) (b int)) void
        (block top (set a.1 int (id b)) (set b.2 int (id a))
          (set a int (id a.1)) (set b int (id b.2)) (jmp top)))
  - in: (function f ((a int)) int (block top (set r int (call f a)) (ret a)))
    out: (function f ((a int)) int (block top (set r int (call f a)) (ret a)))
