# An assignment to a name that no scope around it has declares it. A use of such a name starts a
# *hoist chain*: every open scope takes it for a nonlocal. If one of those scopes later declares
# the name, the chain ends there, and the scopes further out forget it.
#
# A scope goes by the `id` of its form, and a list of the open ones has the innermost first.
format: 2
name: resolve-names
about: Find the scope of each name, with a hoist chain for one that is defined later.
from: pn
to: pn-scoped
rules: |
  state {declared Integer Symbol} -> Local
  state {locals Integer} -> (List Local)
  ; The uses and assignments in a scope that reach further out.
  state {outward Integer} -> (List pn.Expr)
  ; The uses of names that nothing had declared when they were met.
  state {chains Integer} -> (List (Symbol pn.Expr))
  state {meaning Integer} -> Local

  {program ?script ...} => {resolve ?script} ...

  function {resolve Top} -> Top
  {resolve ?script@(script ?e ...)} do {scan ?e ({id ?script})} ...
    where ((?name ?use) ...) = {open-chains {id ?script}}
    do {error ?use "`{?name}` is never defined"} ...
    => {if {= {size (?use ...)} 0} (script {scope {id ?script} (block {build ?e} ...)})
           (script (scope (locals) (nonlocals) (unit)))}

  function {scan Expr (List Integer)} -> () otherwise each
  {scan ?e@(use ?name) ?scopes@(?here ?_ ...)}
    => {if {declares? ?name ?scopes} {find ?e ?name ?scopes} {emit {chains ?here} (?name ?e)}}
  {scan ?e@(assign ?name ?value) ?scopes@(?here ?_ ...)} do {scan ?value ?scopes}
    do {if {declares? ?name ?scopes} () {emit {locals ?here} {declare ?name ?here}}}
    => {find ?e ?name ?scopes}
  {scan ?f@(function (?name ...) ?body) (?outer ?others ...)} do {declare ?name {id ?f}} ...
    do {scan ?body ({id ?f} ?outer ?others ...)}
    ; The chains that a function has not ended run on through the scope around it.
    where ((?open ?use) ...) = {open-chains {id ?f}}
    do {emit {outward {id ?f}} ?use} ... do {emit {chains ?outer} (?open ?use)} ... => ()

  function {declare Symbol Integer} -> Local
  {declare ?name ?scope} do {set! {declared ?scope ?name} {fresh ?name}} => {declared ?scope ?name}

  function {declares? Symbol (List Integer)} -> Boolean
  {declares? ?_ ()} => #f
  {declares? ?name (?scope ?_ ...)} where ?_ = {declared ?scope ?name} => #t
  {declares? ?name (?_ ?outer ...)} => {declares? ?name (?outer ...)}

  function {find Expr Symbol (List Integer)} -> () otherwise fail
  {find ?e ?name (?scope ?_ ...)} where ?x = {declared ?scope ?name} => {set! {meaning {id ?e}} ?x}
  {find ?e ?name (?scope ?outer ...)} do {emit {outward ?scope} ?e} => {find ?e ?name (?outer ...)}

  ; Ends the chains whose names a scope has declared since, and gives the others.
  function {open-chains Integer} -> (List (Symbol pn.Expr))
  {open-chains ?scope} where ((?name ?use) ...) = {chains ?scope}
    => ({unless-ended ?use ?name ?scope} ...)

  function {unless-ended Expr Symbol Integer} -> (Symbol pn.Expr) ...
  {unless-ended ?use ?name ?scope} when {declares? ?name (?scope)} do {find ?use ?name (?scope)}
    => {nothing}
  {unless-ended ?use ?name ?_} => (?name ?use)

  function {build Expr} -> Expr otherwise map
  {build ?e:use} => (use {meaning {id ?e}})
  {build ?e@(assign ?_ ?value)} => (assign {meaning {id ?e}} {build ?value})
  {build ?f@(function (?name ...) ?body)}
    => (function ({distinct ({declared {id ?f} ?name} ...)} ...) {scope {id ?f} {build ?body}})

  function {scope Integer pn-scoped.Expr} -> Scope
  {scope ?scope ?body} where (?e ...) = {outward ?scope}
    => (scope (locals {locals ?scope} ...) (nonlocals {distinct ({meaning {id ?e}} ...)} ...) ?body)
examples:
  - in: (script (assign recurse (function (x) (apply (use recurse) (use x)))))
    out: |
      (script
        (scope (locals recurse) (nonlocals)
          (block
            (assign recurse
              (function (x) (scope (locals) (nonlocals recurse) (apply (use recurse) (use x))))))))
