# What a C program does. It knows scopes and linkage itself, so it checks the first passes too.
#
# A jump is a search: statements are walked without being run until the label turns up. Operands
# are evaluated from left to right, which is one of the orders that C allows, and the compiler's.
format: 2
name: c-meaning
from: c
uses: [int-meaning, library-meaning, literals]
functions: |
  ; A variable in a block is known by its declarator. Names that a scope lacks are at file scope.
  type Place = (automatic Integer) | (parameter Symbol) | (in-block Integer) | (in-file Symbol)
  type Scope = (Map Symbol Place)
  type Result = Integer | no-value
  type Target = Symbol | Integer | default
  type Control = next | break | continue | (jumping Symbol) | (seeking Target) | (returning Result)

  state {definition Symbol} -> function
  state {frame} -> (Map Place Integer)
  state {static Place} -> Integer

  {program ?top ...} do {load ?top} ... => {status {invoke main main ()}}

  function {status Result} -> Integer
  {status no-value} => 0
  {status ?n:integer} => ?n

  function {load Top} -> ()
  {load ?f@(function ?_ ?name ?_ ?_ ...)} => {set! {definition ?name} ?f}
  {load (declare ?storage ?d ...)} do {load-variable ?d ?storage} ... => ()

  function {load-variable Declarator Storage} -> ()
  {load-variable (initialised ?x ?e) ?_} => {set! {static (in-file ?x)} {value ?e {map}}}
  {load-variable ?d@(variable ?x) {not (extern)}} => {initialise-once (in-file ?x) ?d}
  {load-variable ?_ ?_} => ()

  function {initialise-once Place Declarator} -> ()
  {initialise-once ?place ?_} where ?_ = {static ?place} => ()
  {initialise-once ?place (initialised ?_ ?e)} => {set! {static ?place} {value ?e {map}}}
  {initialise-once ?place ?_} => {set! {static ?place} 0}

  function {invoke Tree Symbol (List Integer)} -> Result
  {invoke ?_ ?name (?argument ...)} where (function ?_ ?_ (?x ...) ?item ...) = {definition ?name}
    where ?frame = {map ((parameter ?x) ?argument) ...} where ?callers = {frame}
    do {set! {frame} ?frame}
    where ?control = {run-block (?item ...) {map (?x (parameter ?x)) ...} next}
    do {set! {frame} ?callers} => {result ?name ?control}
  {invoke ?place ?name ?arguments} => {call-library ?place ?name ?arguments}

  function {result Symbol Control} -> Result otherwise fail
  {result ?_ (returning ?result)} => ?result
  {result ?name next} => {if {= ?name main} 0 no-value}

  ; A statement is entered with `next`, to run it, or with `seeking`, to look in it for a label.
  function {run Statement Scope Control} -> Control
  {run (evaluate ?e) ?scope next} do {discard ?e ?scope} => next
  {run (block ?item ...) ?scope ?entry} => {run-block (?item ...) ?scope ?entry}
  {run (if ?test ?then ?else) ?scope next}
    => {run {if {true? ?test ?scope} ?then ?else} ?scope next}
  {run (if ?_ ?then ?else) ?scope ?search} where ?control = {run ?then ?scope ?search}
    => {if {= ?control ?search} {run ?else ?scope ?search} ?control}
  {run (return ?e) ?scope next} => (returning {value ?e ?scope})
  {run (goto ?label) ?_ next} => (jumping ?label)
  {run (dispatch ?e ?label ...) ?scope next} => (jumping {get (?label ...) {value ?e ?scope}})
  {run (break) ?_ next} => break
  {run (continue) ?_ next} => continue
  {run (label ?label ?body) ?scope ?entry} => {run ?body ?scope {passing ?label ?entry}}
  {run (case ?e ?body) ?scope ?entry} => {run ?body ?scope {passing {value ?e {map}} ?entry}}
  {run (default ?body) ?scope ?entry} => {run ?body ?scope {passing default ?entry}}
  {run (while ?test ?body) ?scope ?entry} => {start-loop ?test (absent) ?body ?scope ?entry}
  {run (do ?body ?test) ?scope ?entry}
    => {loop {run ?body ?scope ?entry} ?test (absent) ?body ?scope}
  {run (for ?start ?test ?step ?body) ?outer ?entry}
    where (?scope ?_) = {run-item (?outer ?entry) ?start}
    => {start-loop ?test ?step ?body ?scope ?entry}
  {run (switch ?e ?body) ?scope next} where ?search = (seeking {value ?e ?scope})
    where ?control = {run ?body ?scope ?search}
    => {after-switch {if {= ?control ?search} {run ?body ?scope (seeking default)} ?control}}
  ; The search for a case stays out of an inner `switch`, but a `goto` may enter one.
  {run (switch ?_ ?body) ?scope ?search@(seeking ?_:symbol)}
    where ?control = {run ?body ?scope ?search} => {if {= ?control break} next ?control}
  {run ?_ ?_ ?entry} => ?entry

  function {passing Target Control} -> Control
  {passing ?target (seeking ?target)} => next
  {passing ?_ ?entry} => ?entry

  function {after-switch Control} -> Control
  {after-switch {or break (seeking ?_)}} => next
  {after-switch ?control} => ?control

  function {start-loop Optional Optional Statement Scope Control} -> Control
  {start-loop ?test ?step ?body ?scope ?entry}
    => {if {or {not {= ?entry next}} {true? ?test ?scope}}
           {loop {run ?body ?scope ?entry} ?test ?step ?body ?scope}
           next}

  ; Goes on from how the body ended.
  function {loop Control Optional Optional Statement Scope} -> Control
  {loop {or next continue} ?test ?step ?body ?scope} do {discard ?step ?scope}
    => {start-loop ?test ?step ?body ?scope next}
  {loop break ?_ ?_ ?_ ?_} => next
  {loop ?control ?_ ?_ ?_ ?_} => ?control

  function {run-block (List Item) Scope Control} -> Control
  {run-block ?items ?scope ?entry} => {land {run-items ?items ?scope ?entry} ?items ?scope}

  ; Each block that a `goto` is about to leave looks for the label first.
  function {land Control (List Item) Scope} -> Control
  {land ?jump@(jumping ?label) ?items ?scope}
    where ?control = {run-items ?items ?scope (seeking ?label)}
    => {if {= ?control (seeking ?label)} ?jump {land ?control ?items ?scope}}
  {land ?control ?_ ?_} => ?control

  function {run-items (List Item) Scope Control} -> Control
  {run-items ?items ?scope ?entry} where (?_ ?control) = {fold-left ?items (?scope ?entry) run-item}
    => ?control

  function {run-item (Scope Control) Item} -> (Scope Control)
  {run-item ?left@(?_ {not {or next (seeking ?_)}}) ?_} => ?left
  {run-item (?scope ?entry) (declare ?storage ?d ...)}
    => ({fold-left (?d ...) ?scope {fn ?so-far ?one => {declare ?one ?storage ?so-far ?entry}}}
        ?entry)
  {run-item (?scope ?entry) ?s:Statement} => (?scope {run ?s ?scope ?entry})

  function {declare Declarator Storage Scope Control} -> Scope
  {declare (prototype ?f ?_ ...) ?_ ?scope ?_} => {remove ?scope ?f}
  {declare (variable ?x) (extern) ?scope ?_} => {remove ?scope ?x}
  {declare ?d@{or (variable ?x) (initialised ?x ?_)} (static) ?scope ?_}
    do {initialise-once (in-block {id ?d}) ?d} => {put ?scope ?x (in-block {id ?d})}
  {declare ?d@{or (variable ?x) (initialised ?x ?_)} ?_ ?outer ?entry}
    where ?place = (automatic {id ?d}) where ?scope = {put ?outer ?x ?place}
    do {if {= ?entry next} {initialise ?d ?place ?scope} ()} => ?scope

  function {initialise Declarator Place Scope} -> ()
  {initialise (initialised ?x ?e) ?place ?scope} do {set! {frame} {remove {frame} ?place}}
    do {write ?x {value ?e ?scope} ?scope} => ()
  {initialise ?_ ?place ?_} => {set! {frame} {remove {frame} ?place}}

  function {true? Optional Scope} -> Boolean
  {true? (absent) ?_} => #t
  {true? ?e:Expr ?scope} => {not {= {value ?e ?scope} 0}}

  ; A function may end without `return` if nothing uses its value.
  function {discard Optional Scope} -> ()
  {discard (absent) ?_} => ()
  {discard ?e@(call ?f ?argument ...) ?scope} do {invoke ?e ?f ({value ?argument ?scope} ...)} => ()
  {discard (comma ?a ?b) ?scope} do {discard ?a ?scope} => {discard ?b ?scope}
  {discard (conditional ?test ?a ?b) ?scope} => {discard {if {true? ?test ?scope} ?a ?b} ?scope}
  {discard ?e:Expr ?scope} do {value ?e ?scope} => ()

  function {value Expr Scope} -> Integer otherwise fail
  {value ?n:integer ?_} => {exact ?n ?n}
  {value ?x:symbol ?scope} => {read ?x {get-or ?scope ?x (in-file ?x)}}
  {value (unary negate (literal "2147483648")) ?_} => -2147483648
  {value ?e:literal ?_} => {literal-value ?e}
  {value (unary plus ?a) ?scope} => {value ?a ?scope}
  {value ?e@(unary negate ?a) ?scope} => {exact ?e {- {value ?a ?scope}}}
  {value (unary complement ?a) ?scope} => {bit-not {value ?a ?scope}}
  {value (unary not ?a) ?scope} => {if {true? ?a ?scope} 0 1}
  {value ?e@(binary ?op ?a ?b) ?scope} => {operate ?e ?op {value ?a ?scope} {value ?b ?scope}}
  {value (and ?a ?b) ?scope} => {if {and {true? ?a ?scope} {true? ?b ?scope}} 1 0}
  {value (or ?a ?b) ?scope} => {if {or {true? ?a ?scope} {true? ?b ?scope}} 1 0}
  {value (conditional ?test ?a ?b) ?scope} => {value {if {true? ?test ?scope} ?a ?b} ?scope}
  {value (comma ?a ?b) ?scope} do {discard ?a ?scope} => {value ?b ?scope}
  {value (assign ?x:symbol ?e) ?scope} => {write ?x {value ?e ?scope} ?scope}
  ; In `x += f()`, C reads `x` after the call.
  {value ?e@(update ?op ?x:symbol ?b) ?scope} where ?n = {value ?b ?scope}
    => {write ?x {operate ?e ?op {value ?x ?scope} ?n} ?scope}
  {value ?e@(increment ?x:symbol) ?scope} => {write ?x {exact ?e {+ {value ?x ?scope} 1}} ?scope}
  {value ?e@(decrement ?x:symbol) ?scope} => {write ?x {exact ?e {- {value ?x ?scope} 1}} ?scope}
  {value ?e@(post-increment ?x:symbol) ?scope} where ?old = {value ?x ?scope}
    do {write ?x {exact ?e {+ ?old 1}} ?scope} => ?old
  {value ?e@(post-decrement ?x:symbol) ?scope} where ?old = {value ?x ?scope}
    do {write ?x {exact ?e {- ?old 1}} ?scope} => ?old
  {value ?e@(call ?f ?argument ...) ?scope}
    => {used ?e {invoke ?e ?f ({value ?argument ?scope} ...)}}

  function {operate Expr Operator Integer Integer} -> Integer
  {operate ?e shift-left ?a ?_} when {< ?a 0} => {undefined ?e "a left shift of a negative number"}
  {operate ?e ?op ?a ?b} => {arithmetic ?e ?op ?a ?b}

  function {used Expr Result} -> Integer
  {used ?_ ?n:integer} => ?n
  {used ?e no-value} => {undefined ?e "this call ended without `return`"}

  function {read Symbol Place} -> Integer
  {read ?_ ?place} where ?n = {get {frame} ?place} => ?n
  {read ?_ ?place} where ?n = {static ?place} => ?n
  {read ?x ?_} => {undefined ?x "`{?x}` has no value"}

  function {write Symbol Integer Scope} -> Integer
  {write ?x ?n ?scope} where ?place@{or ?_:automatic ?_:parameter} = {get ?scope ?x}
    do {set! {frame} {put {frame} ?place ?n}} => ?n
  {write ?x ?n ?scope} where ?place = {get-or ?scope ?x (in-file ?x)} do {read ?x ?place}
    do {set! {static ?place} ?n} => ?n
