# (set i int (const 0)) (set p bool (lt 0 n))  =>  (set i int (const 0)) (set p bool (lt i n))
#
# This undoes `propagate-constants` where the assignment had to stay anyway.
format: 2
name: reuse-constants
about: Read a constant from a variable that happens to hold it.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml, ../analyses/constants.yaml]
rules: |
  ?f:function do {study ?f} => {map-blocks reuse-block}

  function {reuse-block Block} -> Block
  {reuse-block (block ?l ?step ... ?exit)} where (?known ... ?last) = {constants-through ?l}
    => (block ?l {reuse ?step ?known} ... {reuse ?exit ?last})

  function {reuse Operand Constants} -> Operand otherwise map
  {reuse ?c:Constant ?known} where (?_ ... (?x ?value) ?_ ...) = ?known when {= ?value ?c} => ?x
examples:
  - in: (function f ((n int)) int (block a (set i int (const 0)) (set i int (sub 0 n)) (ret 0)))
    out: (function f ((n int)) int (block a (set i int (const 0)) (set i int (sub i n)) (ret 0)))
