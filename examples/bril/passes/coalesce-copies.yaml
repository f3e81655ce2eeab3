# (set t int (add i 1)) (set i int (id t))  =>  (set i int (add i 1))
#
# This gets the copies that `propagate-copies` cannot, where paths join. Two variables clash if one
# is written while the other is live, except by a copy between them.
format: 2
name: coalesce-copies
about: Give both sides of a copy one name, if they never need to differ.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml,
       ../analyses/liveness.yaml, ../analyses/loops.yaml]
rules: |
  ; The variables that a variable clashes with, under the names that they had at first.
  state {clashes Symbol} -> (Set Symbol)
  ; The variables that share a name. The name is one of them.
  state {group Symbol} -> (Set Symbol)
  state {name Symbol} -> Symbol

  ?f@(function ?g ((?x ?type) ...) ?result ?_ ...) do {study-loops ?f} where (?l ...) = {labels}
    where (?v ...) = {union {parameters} {reads ?f} {writes ?f}} do {start-alone ?v} ...
    ; A call writes all the parameters at once.
    do {set! {clashes ?x} {parameters}} ... do {note-clashes ?l} ...
    ; Merging one pair can rule out another, so the copies that run most often go first.
    do {merge {sort-by ({block-at ?l} ...) {fn (block ?any ?_ ...) => {- {frequency ?any}}}}}
    where ?names = {map (?v {name ?v}) ...}
    => (function ?g ((?x ?type) ...) ?result {renamed {block-at ?l} ?names} ...)

  function {start-alone Symbol} -> ()
  {start-alone ?x} do {set! {clashes ?x} {set}} do {set! {group ?x} {set ?x}} => {set! {name ?x} ?x}

  function {note-clashes Symbol} -> ()
  {note-clashes ?l} where (?step ...) = {steps-of ?l} where (?_ ?after ...) = {live-through ?l}
    do {note-write ?step ?after} ... => ()

  function {note-write Step (Set Symbol)} -> ()
  {note-write (set ?x ?_ ?e) ?live}
    where ?others = {if {matches? ?e ?_:id} {difference ?live {reads ?e}} ?live}
    => {set! {clashes ?x} {union {clashes ?x} ?others}}
  {note-write ?_ ?_} => ()

  function {merge Step} -> () otherwise each
  {merge (set ?x ?_ (id ?y:symbol))} where ?a = {name ?x} where ?b = {name ?y}
    when {not {or {= ?a ?b} {overwrites? ?a ?b} {overwrites? ?b ?a}}}
    ; A parameter keeps its name.
    => {if {has? {parameters} ?b} {absorb ?b ?a} {absorb ?a ?b}}

  function {overwrites? Symbol Symbol} -> Boolean
  {overwrites? ?a ?b} => {> {size {intersection {clashes ?a} {group ?b}}} 0}

  function {absorb Symbol Symbol} -> ()
  {absorb ?a ?b} where (?member ...) = {group ?b} do {set! {name ?member} ?a} ...
    do {set! {group ?a} {union {group ?a} {group ?b}}}
    => {set! {clashes ?a} {union {clashes ?a} {clashes ?b}}}

  function {renamed Block (Map Symbol Symbol)} -> Block
  {renamed (block ?l ?step ... ?exit) ?names}
    => (block ?l {unless-idle {rename ?step ?names}} ... {rename ?exit ?names})

  function {unless-idle Step} -> Step ...
  {unless-idle (set ?x ?_ (id ?x))} => {nothing}
  {unless-idle ?step} => ?step
examples:
  - in: (function f ((i int)) void (block a (set t int (add i 1)) (set i int (id t)) (jmp a)))
    out: (function f ((i int)) void (block a (set i int (add i 1)) (jmp a)))
  - in: (function f ((i int)) int (block a (set t int (id i)) (set i int (add i i)) (ret t)))
    out: (function f ((i int)) int (block a (set t int (id i)) (set i int (add i i)) (ret t)))
