format: 2
name: labels-defined
about: No two blocks of a function have one label, and each jump has a block to go to.
from: flow
uses: [graph]
checker: |
  {program ?top ...} do {check ?top} ... => ()

  function {check Top} -> ()
  {check (function ?_ ?_ ?_ (block ?label ?_ ... ?exit) ...)}
    where ?labels = {fold-left (?label ...) {set} define} do {check-exit ?exit ?labels} ... => ()
  {check ?_:static} => ()

  function {define (Set Symbol) Symbol} -> (Set Symbol)
  {define ?seen ?label}
    => {if {has? ?seen ?label} {error ?label "two blocks are called `{?label}`"} {add ?seen ?label}}

  function {check-exit Exit (Set Symbol)} -> ()
  {check-exit ?exit ?labels} where (?_ ... ?target ?_ ...) = {targets ?exit}
    when {not {has? ?labels ?target}} => {error ?exit "no block is called `{?target}`"}
  {check-exit ?_ ?_} => ()
examples:
  - in: (function external f () (block entry (jump nowhere)))
    error: [no block is called]
