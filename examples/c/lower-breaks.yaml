# while (a) { ... break; ... continue; }
#   =>  { while (a) { { ... goto break.1; ... goto continue.2; } continue.2: ; } break.1: ; }
format: 2
name: lower-breaks
about: Turn `break` and `continue` into `goto`.
from: c
after: [check-labels]
removes: [break, continue]
rules: |
  ; Under the keys `break` and `continue`, where each of them goes from here.
  type Targets = (Map Symbol Symbol)

  {program ?top ...} => {lower ?top {map}} ...

  function {lower Statement Targets} -> Statement otherwise map
  {lower (break) ?targets} where ?label = {get ?targets break} => (goto ?label)
  {lower (continue) ?targets} where ?label = {get ?targets continue} => (goto ?label)
  {lower ?s:break ?_} => {error ?s "this `break` is not in a loop or a `switch`"}
  {lower ?s:continue ?_} => {error ?s "this `continue` is not in a loop"}
  {lower ?s@{or ?_:while ?_:do ?_:for ?_:switch} ?targets} where ?end = {fresh-symbol break}
    => (block {lower-body ?s {put ?targets break ?end}} (label ?end (skip)))

  function {lower-body Statement Targets} -> Statement otherwise fail
  {lower-body (while ?test ?body) ?targets} => (while ?test {loop-body ?body ?targets})
  {lower-body (do ?body ?test) ?targets} => (do {loop-body ?body ?targets} ?test)
  {lower-body (for ?start ?test ?step ?body) ?targets}
    => (for ?start ?test ?step {loop-body ?body ?targets})
  {lower-body (switch ?subject ?body) ?targets} => (switch ?subject {lower ?body ?targets})

  function {loop-body Statement Targets} -> Statement
  {loop-body ?body ?targets} where ?next = {fresh-symbol continue}
    => (block {lower ?body {put ?targets continue ?next}} (label ?next (skip)))
examples:
  - in: (function (plain) f (a) (while a (if a (break) (continue))))
    out: |
      (function (plain) f (a)
        (block (while a (block (if a (goto break.1) (goto continue.2)) (label continue.2 (skip))))
               (label break.1 (skip))))
  - in: (function (plain) f (a) (switch a (continue)))
    error: [not in a loop]
