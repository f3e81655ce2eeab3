# Names, types and argument counts. They are checked after parsing, and again after each pass.
#
# Whether a variable has a value when it is read depends on the path, so that is left to the run.
format: 2
name: well-formed
from: bril
checker: |
  state {signature Symbol} -> ((List Type) Result)
  ; Of the function that is being checked.
  state {types} -> (Map Symbol Type)
  state {labels} -> (Set Symbol)
  state {result} -> Result

  {program ?item ...} do {announce ?item} ... do {check-item ?item} ... => ()

  function {announce Item} -> () otherwise each
  {announce (function ?f ?_ ...)} where ?_ = {signature ?f} => {error ?f "`@{?f}` is defined twice"}
  {announce (function ?f ((?_ ?type) ...) ?result ?_ ...)}
    => {set! {signature ?f} ((?type ...) ?result)}

  function {check-item Item} -> () otherwise each
  {check-item ?f@(function ?_ ((?x ?type) ...) ?result ?_ ...)}
    do {set! {types} {map}} do {set! {labels} {set}} do {set! {result} ?result}
    do {declare-parameter ?x ?type} ... do {declare-labels ?f} do {declare ?f} => {check ?f}

  function {declare-labels function} -> ()
  {declare-labels (function ?_ ?_ ?_ ?line ...)}
    where ((label ?l) ...) = {filter (?line ...) {fn ?any => {matches? ?any ?_:label}}}
    do {declare-label ?l} ... => ()

  function {declare-label Symbol} -> ()
  {declare-label ?l} when {has? {labels} ?l} => {error ?l "`.{?l}` is defined twice"}
  {declare-label ?l} => {set! {labels} {add {labels} ?l}}

  function {declare-parameter Symbol Type} -> ()
  {declare-parameter ?x ?_} when {has? {types} ?x} => {error ?x "two parameters are called `{?x}`"}
  {declare-parameter ?x ?type} => {set! {types} {put {types} ?x ?type}}

  function {declare Step} -> () otherwise each
  {declare (set ?x ?type ?_)} where ?first = {get {types} ?x}
    => {if {= ?type ?first} () {error ?x "`{?x}` is {?type} here, but {?first} earlier"}}
  {declare (set ?x ?type ?_)} => {set! {types} {put {types} ?x ?type}}

  function {check Line} -> () otherwise each
  {check (set ?_ ?type (id ?a))} => {expect ?a ?type}
  {check (set ?_ ?type ?e)} where ?found = {gives ?e}
    => {if {= ?found ?type} () {error ?e "expected {?type}, found {shown ?found}"}}
  {check (do ?call)} where ?found = {gives ?call}
    => {if {= ?found void} () {error ?call "this gives {?found}, so it needs a destination"}}
  {check (print ?a ...)} do {check-assigned ?a} ... => ()
  {check (jmp ?l)} => {check-label ?l}
  {check (br ?test ?then ?else)} do {expect ?test bool} do {check-label ?then}
    => {check-label ?else}
  {check (ret ?a)} where ?type:Type = {result} => {expect ?a ?type}
  {check ?line:ret} => {error ?line "this function has no type, so it cannot return a value"}
  {check ?line:end} where ?type:Type = {result}
    => {error ?line "this function has to return {?type}"}

  function {check-label Symbol} -> ()
  {check-label ?l} => {if {has? {labels} ?l} () {error ?l "this function has no label `.{?l}`"}}

  function {gives Operation} -> Result otherwise fail
  {gives (const ?_:integer)} => int
  {gives (const ?_:boolean)} => bool
  {gives {or (add ?a ?b) (sub ?a ?b) (mul ?a ?b) (div ?a ?b)}}
    do {expect ?a int} do {expect ?b int} => int
  {gives {or (eq ?a ?b) (lt ?a ?b) (gt ?a ?b) (le ?a ?b) (ge ?a ?b)}}
    do {expect ?a int} do {expect ?b int} => bool
  {gives (not ?a)} do {expect ?a bool} => bool
  {gives {or (and ?a ?b) (or ?a ?b)}} do {expect ?a bool} do {expect ?b bool} => bool
  {gives (call ?f ?a ...)} where ((?type ...) ?result) = {signature ?f}
    when {= {size (?a ...)} {size (?type ...)}} do {expect ?a ?type} ... => ?result
  {gives ?call@(call ?f ?a ...)} where (?wanted ?_) = {signature ?f}
    => {error ?call "`@{?f}` takes {size ?wanted} argument(s), and got {size (?a ...)}"}
  {gives (call ?f ?_ ...)} => {error ?f "there is no function `@{?f}`"}

  function {expect Operand Type} -> ()
  {expect ?a ?wanted} where ?found = {type-of ?a}
    => {if {= ?found ?wanted} () {error ?a "expected {?wanted}, but `{?a}` is {?found}"}}
  {expect ?a ?_} => {check-assigned ?a}

  function {type-of Operand} -> Type otherwise fail
  {type-of ?x:symbol} => {get {types} ?x}

  function {check-assigned Operand} -> ()
  {check-assigned ?x}
    => {if {has? {types} ?x} () {error ?x "nothing in this function assigns `{?x}`"}}

  function {shown Result} -> String
  {shown void} => "a function that returns nothing"
  {shown ?type} => "{?type}"
examples:
  - in: (function main ((p bool)) void (set x int (add p y)) (jmp out))
    error: ["expected int, but `p` is bool", "assigns `y`", "no label `.out`"]
  - in: (function f ((n int)) int (do (call f n)) (set n int (call f)) (do (call g)) (end))
    error: [needs a destination, "takes 1 argument(s), and got 0", no function `@g`, return int]
