format: 2
name: labels-resolve
about: Each procedure has an entry, each label is defined once, and each jump has a target.
from: cfg
uses: [flow]
checker: |
  {program ?p ...} do {check ?p} ... => ()

  function {check Proc} -> ()
  {check ?p@(proc)} => {error ?p "no entry block"}
  {check (proc ?_ ... (block ?l ?_ ... ?_) ?_ ... ?b@(block ?l ?_ ... ?_) ?_ ...)}
    => {error ?b "`{?l}` labels two blocks"}
  {check (proc ?b ...)} where ?labels = {set {label-of ?b} ...} do {resolve ?b ?labels} ... => ()

  function {resolve Block (Set Symbol)} -> ()
  {resolve ?b ?labels} where (?l ?_ ...) = {difference {targets ?b} ?labels} => {error ?b "no block `{?l}`"}
  {resolve ?_ ?_} => ()
examples:
  - in: (proc (block a (jump b)))
    error: no block `b`
