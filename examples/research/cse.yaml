# (prim + (prim car x) (prim car x))  =>  (let ((t (prim car x))) (prim + t t))
#
# An expression that the program has twice is named where it is evaluated first. What it read may
# have changed after a write or a call, so a clock ticks at each of those.
format: 2
name: cse
about: Evaluate an expression once, where the same one is evaluated again.
from: core
needs: [unique-names, locals-unassigned]
rules: |
  type Available = (Map Expr (Local Integer))
  state {occurrences Expr} -> Integer otherwise 0
  state {clock} -> Integer otherwise 0

  {program ?item ...} do {tally ?item} ... => {share ?item {map}} ...

  function {tally Expr} -> () otherwise each
  {tally ?e@(prim ?op ?_ ...)} when {repeatable? ?e 3} when {not {= {effect ?op} pure}}
    when {not {has? (< > = <= >= zero? char=?) ?op}} ; A branch makes these at no cost.
    do {set! {occurrences ?e} {+ {occurrences ?e} 1}} => {otherwise ?e}

  function {share Expr Available} -> Expr otherwise map
  {share ?e:prim ?available} where ?name = {name-for ?e ?available} => ?name
  {share ?e ?available} where ?first = {leading (?e) ?available 4}
    => (let ((t {otherwise ?first ?available})) {share ?e {put ?available ?first (t {clock})}})
  ; A procedure runs at another time, and would have to capture the names.
  {share ?e:lambda ?_} => {otherwise ?e {map}}
  {share (loop ?l ((?x ?e) ...) ?body) ?available} where (?v ...) = ({share ?e ?available} ...)
    do {tick} => (loop ?l ((?x ?v) ...) {share ?body ?available})
  {share ?e ?available} when {writes? ?e} where ?done = {otherwise ?e ?available} do {tick} => ?done

  function {tick} -> ()
  {tick} => {set! {clock} {+ {clock} 1}}

  function {name-for Expr Available} -> Local otherwise fail
  {name-for ?e ?available} where (?name ?time) = {get ?available ?e}
    when {or {= ?time {clock}} {not {reads? ?e}}} => ?name

  ; The first expression worth a name that these evaluate, before anything that could be seen.
  function {leading (List Expr) Available Integer} -> Expr otherwise fail
  {leading (?e:prim ?rest ...) ?available ?depth} where ?_ = {name-for ?e ?available}
    => {leading (?rest ...) ?available ?depth}
  {leading (?e ?_ ...) ?available ?depth} when {> ?depth 0}
    where {or (prim ?_ ?in ...) (app ?in ...) (let ((?_ ?in) ...) ?_)} = ?e
    where ?first = {leading (?in ...) ?available {- ?depth 1}} => ?first
  {leading ({or (if ?e ?_ ?_) (begin ?e ?_ ...)} ?_ ...) ?available ?depth} when {> ?depth 0}
    => {leading (?e) ?available {- ?depth 1}}
  {leading (?e:prim ?_ ...) ?_ ?_} when {> {occurrences ?e} 1} => ?e
  {leading ({or ?_:var ?_:quote} ?rest ...) ?available ?depth}
    => {leading (?rest ...) ?available ?depth}

  function {repeatable? Expr Integer} -> Boolean
  {repeatable? ?e@(prim ?op ?in ...) ?depth}
    => {and {> ?depth 0} {not {fresh-result? ?op}} {not {writes? ?e}}
            {repeatable? ?in {- ?depth 1}} ...}
  {repeatable? '?datum ?_} => {immediate? ?datum}
  {repeatable? ?e ?_} => {matches? ?e ?_:local}

  function {reads? Expr} -> Boolean otherwise or
  {reads? (prim ?op ?_ ...)} when {= {effect ?op} reads} => #t

  function {writes? Expr} -> Boolean
  {writes? (prim ?op ?_ ...)} => {has? (writes calls) {effect ?op}}
  {writes? ?e} => {matches? ?e ?_:app}
examples:
  - in: (lambda (x) (prim + (prim car x) (prim car x)))
    out: (lambda (x) (let ((t (prim car x))) (prim + t t)))
  - in: (lambda (x) (prim eq? (prim cons x x) (prim cons x x)))
    out: (lambda (x) (prim eq? (prim cons x x) (prim cons x x)))
