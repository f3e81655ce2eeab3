format: 2
name: trees
about: ML with one-level switches in place of `match`. A join point shares a clause's body between leaves.
extends: ml
remove: [match, Clause, Pattern, well-typed]
add:
  Expr:
    switch: (switch subject:Local arms:Arm ...)
    join:
      form: (join (label:Local params:Local ...) handler:Expr body:Expr)
      binds: { label: [body], params: [handler] }
    jump: (jump label:Local arguments:Local ...)
    fail: (fail)
  Arm:
    on-tag:
      form: (tag tag:Symbol (fields:Local ...) body:Expr)
      binds: { fields: [body] }
    on-literal: (equal value:Literal body:Expr)
    default: (else body:Expr)
meaning:
  rules: |
    type Value = Integer | Boolean | (block Symbol Value ...) | (point (List Local) Expr Env)

    {value (switch ?x ?arm ...) ?env} do {tally switches 1} => {select {get ?env ?x} (?arm ...) ?env}
    {value (join (?k ?x ...) ?handler ?body) ?env} => {value ?body {put ?env ?k (point (?x ...) ?handler ?env)}}
    {value (jump ?k ?y ...) ?env} where (point (?x ...) ?handler ?outer) = {get ?env ?k}
      => {value ?handler {union {map (?x {get ?env ?y}) ...} ?outer}}
    {value ?e@(fail) ?_} => {error ?e "no clause matches"}

    ; A switch with no arm for its value is undefined.
    function {select Value (List Arm) Env} -> Value otherwise fail
    {select (block ?tag ?v ...) ((tag ?tag (?x ...) ?body) ?_ ...) ?env} => {value ?body {union {map (?x ?v) ...} ?env}}
    {select ?v ((equal ?k ?body) ?_ ...) ?env} when {= ?v ?k} => {value ?body ?env}
    {select ?_ ((else ?body) ?_ ...) ?env} => {value ?body ?env}
    {select ?v (?_ ?rest ...) ?env} => {select ?v (?rest ...) ?env}
