# Names, types and argument counts. It is checked again after each pass.
#
# Whether a variable has a value when it is read depends on the path, so that is left to the run.
format: 2
name: well-formed
from: bril
checker: |
  state {signature Symbol} -> ((List Symbol) Result)
  ; Of the function that is being checked.
  state {types} -> (Map Symbol Symbol)
  state {labels} -> (Set Symbol)
  state {result} -> Result

  {program ?item ...} do {announce ?item} ... do {check ?item} ... => ()

  function {announce Item} -> () otherwise each
  {announce (function ?f ?_ ...)} where ?_ = {signature ?f} => {error ?f "`@{?f}` is defined twice"}
  {announce (function ?f ((?_ ?type) ...) ?result ?_ ...)}
    => {set! {signature ?f} ((?type ...) ?result)}

  function {declare Line} -> () otherwise each
  {declare (set ?x ?type ?_)} => {declare-variable ?x ?type}
  {declare (label ?l)} when {has? {labels} ?l} => {error ?l "`.{?l}` is defined twice"}
  {declare (label ?l)} => {set! {labels} {add {labels} ?l}}

  function {declare-parameter Symbol Symbol} -> ()
  {declare-parameter ?x ?_} when {has? {types} ?x} => {error ?x "`{?x}` is a parameter twice"}
  {declare-parameter ?x ?type} => {declare-variable ?x ?type}

  function {declare-variable Symbol Symbol} -> ()
  {declare-variable ?x ?type} where ?first = {get {types} ?x}
    => {if {= ?type ?first} () {error ?x "`{?x}` is {?type} here, but {?first} earlier"}}
  {declare-variable ?x ?type} do {set! {types} {put {types} ?x ?type}} => {check-type ?type}

  function {check-type Result} -> ()
  {check-type {or int bool (void)}} => ()
  {check-type ?type} => {error ?type "unknown type `{?type}`: core Bril has int and bool"}

  function {check Item} -> () otherwise each
  {check (function ?_ ((?x ?type) ...) ?result ?line ...)}
    do {set! {types} {map}} do {set! {labels} {set}} do {set! {result} ?result}
    do {check-type ?result} do {declare-parameter ?x ?type} ... do {declare ?line} ...
    do {check ?line} ... => ()

  function {check Line} -> () otherwise each
  {check (set ?_ ?type (id ?a))} => {expect ?a ?type}
  {check (set ?_ ?type ?e)} where ?found = {type-of ?e}
    => {if {= ?found ?type} () {error ?e "expected {?type}, but this gives {shown ?found}"}}
  {check (do ?e)} where ?found = {type-of ?e}
    => {if {= ?found (void)} () {error ?e "this gives {?found}, so it needs a destination"}}
  {check (print ?a ...)} do {type-of ?a} ... => ()
  {check (jmp ?l)} => {check-label ?l}
  {check (br ?test ?then ?else)} do {expect ?test bool} do {check-label ?then}
    => {check-label ?else}
  {check (ret ?a)} where ?type:symbol = {result} => {expect ?a ?type}
  {check ?line@(ret ?_)} => {error ?line "this function has no type, so it cannot return a value"}
  {check ?line@(end)} where ?type:symbol = {result}
    => {error ?line "this function has to return {?type}"}

  function {check-label Symbol} -> ()
  {check-label ?l} => {if {has? {labels} ?l} () {error ?l "this function has no label `.{?l}`"}}

  function {type-of Operation} -> Result
  {type-of (const ?_:integer)} => int
  {type-of (const ?_)} => bool
  {type-of (id ?a)} => {type-of ?a}
  {type-of {or (add ?a ?b) (sub ?a ?b) (mul ?a ?b) (div ?a ?b)}}
    do {expect ?a int} do {expect ?b int} => int
  {type-of {or (eq ?a ?b) (lt ?a ?b) (gt ?a ?b) (le ?a ?b) (ge ?a ?b)}}
    do {expect ?a int} do {expect ?b int} => bool
  {type-of (not ?a)} do {expect ?a bool} => bool
  {type-of {or (and ?a ?b) (or ?a ?b)}} do {expect ?a bool} do {expect ?b bool} => bool
  {type-of (call ?f ?a ...)} where ((?type ...) ?result) = {signature ?f}
    when {= {size (?a ...)} {size (?type ...)}} do {expect ?a ?type} ... => ?result
  {type-of ?e@(call ?f ?a ...)} where (?wanted ?_) = {signature ?f}
    => {error ?e "`@{?f}` takes {size ?wanted} argument(s), and got {size (?a ...)}"}
  {type-of (call ?f ?_ ...)} => {error ?f "there is no function `@{?f}`"}

  function {type-of Operand} -> Result
  {type-of ?x} where ?type = {get {types} ?x} => ?type
  {type-of ?x} => {error ?x "nothing in this function assigns `{?x}`"}

  function {expect Operand Symbol} -> ()
  {expect ?a ?wanted} where ?found = {type-of ?a}
    => {if {= ?found ?wanted} () {error ?a "expected {?wanted}, but `{?a}` is {?found}"}}

  function {shown Result} -> String
  {shown (void)} => "no value"
  {shown ?type} => "{?type}"
