# (set d int (sub a b)) ... (set p bool (eq d 0))  =>  ... (set p bool (eq a b))
#
# No rule adds an instruction, and each may leave the earlier one dead. `(lt d 0)` is not
# `(lt a b)`, since the subtraction may wrap around.
format: 2
name: combine
about: Simplify an instruction by looking at the one that computed its operand.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml, ../analyses/definitions.yaml]
rules: |
  ?f:function do {study-definitions ?f} => {map-blocks combine-block}

  function {combine-block Block} -> Block
  {combine-block (block ?l ?step ... ?exit)} where (?held ... ?last) = {definitions-through ?l}
    => (block ?l {combine ?step ?held} ... {combine ?exit ?last})

  function {combine Exit Definitions} -> Exit otherwise map
  {combine (br ?p:symbol ?then ?else) ?held} where (not ?q) = {get ?held ?p} => (br ?q ?else ?then)

  function {combine Operation Definitions} -> Operation otherwise map
  {combine (not ?p:symbol) ?held} where ?e = {opposite {get ?held ?p}} => ?e
  {combine (eq ?d:symbol 0) ?held} where (sub ?a ?b) = {get ?held ?d} => (eq ?a ?b)
  {combine (sub ?s:symbol ?b) ?held} where {or (add ?a ?c) (add ?c ?a)} = {get ?held ?s}
    when {= ?c ?b} => (id ?a)
  {combine {or (add ?d:symbol ?b) (add ?b ?d:symbol)} ?held} where (sub ?a ?c) = {get ?held ?d}
    when {= ?c ?b} => (id ?a)
  {combine (sub ?a ?d:symbol) ?held} where (sub ?c ?b) = {get ?held ?d} when {= ?c ?a} => (id ?b)

  function {opposite Operation} -> Operation otherwise fail
  {opposite (not ?p)} => (id ?p)
  {opposite (lt ?a ?b)} => (ge ?a ?b)
  {opposite (gt ?a ?b)} => (le ?a ?b)
  {opposite (le ?a ?b)} => (gt ?a ?b)
  {opposite (ge ?a ?b)} => (lt ?a ?b)
examples:
  - in: (function f ((p bool)) void (block a (set q bool (not p)) (br q a b)) (block b (end)))
    out: (function f ((p bool)) void (block a (set q bool (not p)) (br p b a)) (block b (end)))
  - call: "{combine (eq d 0) {map (d (sub a b))}}"
    out: (eq a b)
