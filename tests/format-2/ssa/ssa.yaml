format: 2
name: ssa
about: The same graphs with phis, which run together on entry to a block.
extends: cfg
add:
  Instr:
    phi: (phi dest:Symbol (from:Symbol value:Atom) ...)
facts: [strict-ssa]
meaning:
  rules: |
    {goto ?from ?to ?env} where ?b@(block ?_ ?i ... ?_) = {block-at ?to}
      => {run ?b {union {incoming ?i ?from ?env} ... ?env}}

    function {incoming Instr Symbol Env} -> Env
    {incoming (phi ?x (?l ?a) ...) ?from ?env} => {map (?x {value {get {map (?l ?a) ...} ?from} ?env})}
    {incoming ?_ ?_ ?_} => {map}

    {step ?env ?_:phi} => ?env
    {value ?x:symbol ?env} => {get ?env ?x}
