format: 2
name: ml-generator
about: Well-typed programs over three fixed data types, with few constants so that patterns often fit.
from: ml
uses: [signatures]
functions: |
  type Scope = (List (Local Symbol))

  {program ?size}
    where (?data ...) = {prelude} do {declare ?data} ...
    where (?i ...) = {range 0 {+ 1 {random 3}}}
    => ?data ... {item ?i {+ 1 {quotient ?size 4}}} ...

  function {prelude} -> (List Item)
  {prelude} => ((data list (Nil) (Cons int list))
                (data shape (Dot) (Flag bool) (Box int int))
                (data triple (Triple shape list int)))

  function {item Integer Integer} -> Item
  {item ?_ ?depth} => (show {form match {any-type} ?depth ()})

  function {any-type} -> Symbol
  {any-type} => {pick (int bool list list shape triple triple)}

  function {expr Symbol Integer Scope} -> Expr
  {expr ?t ?depth ?scope} when {< ?depth 1} => {form {pick (var var value)} ?t 0 ?scope}
  {expr ?t ?depth ?scope} => {form {pick (var var value operator operator trace if let match)} ?t ?depth ?scope}

  function {form Symbol Symbol Integer Scope} -> Expr
  {form var ?t ?_ ?scope} where (?x ?more ...) = {of-type ?t ?scope} => {pick (?x ?more ...)}
  {form operator int ?d ?scope} => (+ {expr int {- ?d 1} ?scope} {expr int {- ?d 1} ?scope})
  {form operator bool ?d ?scope} => (< {expr int {- ?d 1} ?scope} {expr int {- ?d 1} ?scope})
  {form trace ?t ?d ?scope} => (trace {expr ?t {- ?d 1} ?scope})
  {form if ?t ?d ?scope} => (if {expr bool {- ?d 1} ?scope} {expr ?t {- ?d 1} ?scope} {expr ?t {- ?d 1} ?scope})
  {form let ?t ?d ?scope} where ?u = {any-type}
    => (let x {expr ?u {- ?d 1} ?scope} {expr ?t {- ?d 1} ((x ?u) ?scope ...)})
  {form match ?t ?d ?scope} where ?u = {any-type} where (?i ...) = {range 0 {+ 1 {random 4}}}
    => (match {expr ?u {- ?d 1} ?scope} {clause ?i ?u ?t {- ?d 1} ?scope} ... {last-clause ?t ?scope})
  {form ?_ int ?_ ?_} => {random 3}
  {form ?_ bool ?_ ?_} => {pick (#t #f)}
  {form ?_ ?t ?_ ?scope} where ?tag = {pick {tags-of ?t}} where (?field ...) = {fields-of ?tag}
    => (make ?tag {expr ?field 0 ?scope} ...)

  function {of-type Symbol Scope} -> (List Local)
  {of-type ?t ?scope} where ((?x ?_) ...) = {filter ?scope {fn (?_ ?u) => {= ?u ?t}}} => (?x ...)

  function {last-clause Symbol Scope} -> Clause ...
  {last-clause ?t ?scope} where ?roll = {random 8} => {last-or-none {> ?roll 0} ?t ?scope}
  function {last-or-none Boolean Symbol Scope} -> Clause ...
  {last-or-none #t ?t ?scope} => (case (any) {expr ?t 0 ?scope})
  {last-or-none #f ?_ ?_} => {nothing}

  function {clause Integer Symbol Symbol Integer Scope} -> Clause
  {clause ?_ ?u ?t ?d ?scope} where (?p ?new) = {pattern ?u 3} where ?inner = {append ?new ?scope}
    => {if {= {random 3} 0}
           (case ?p when {expr bool {+ ?d 1} ?inner} {expr ?t ?d ?inner})
           (case ?p {expr ?t ?d ?inner})}

  ; A pattern, and the variables that it binds.
  function {pattern Symbol Integer} -> (Pattern Scope)
  {pattern ?t ?d} => {shape {pick {if {< ?d 1} (any var) (any var test test test test as or)}} ?t {- ?d 1}}

  function {shape Symbol Symbol Integer} -> (Pattern Scope)
  {shape any ?_ ?_} => ((any) ())
  {shape var ?t ?_} where ?x = {fresh v} => (?x ((?x ?t)))
  {shape as ?t ?d} where ?x = {fresh a} where (?p ?new) = {pattern ?t ?d} => ((as ?p ?x) ((?x ?t) ?new ...))
  {shape or ?t ?d} where (?p ?left) = {pattern ?t {+ ?d 1}} where (?q ?right) = {pattern ?t {+ ?d 1}}
    where ((?x ?y ?u) ...) = {pair-up ?left ?right}
    => ((or {rename ?p {map (?x ?x) ...}} {rename ?q {map (?y ?x) ...}}) ((?x ?u) ...))
  {shape ?_ int ?_} => ({random 3} ())
  {shape ?_ bool ?_} => ({pick (#t #f)} ())
  {shape ?_ ?t ?d} where ?tag = {pick {tags-of ?t}} where (?field ...) = {fields-of ?tag}
    where ((?p ?new) ...) = ({pattern ?field ?d} ...) => ((is ?tag ?p ...) {append ?new ...})

  ; The variables of two alternatives that can be made the same; `rename` drops the others.
  function {pair-up Scope Scope} -> (List (Local Local Symbol))
  {pair-up (?_ ... (?x ?t) ?left ...) (?before ... (?y ?t) ?after ...)}
    => ((?x ?y ?t) {pair-up (?left ...) (?after ... ?before ...)} ...)
  {pair-up ?_ ?_} => ()

  function {rename Pattern (Map Local Local)} -> Pattern otherwise map
  {rename ?x:local ?to} => {if {has? ?to ?x} {get ?to ?x} (any)}
  {rename (as ?p ?x) ?to} => {if {has? ?to ?x} (as {rename ?p ?to} {get ?to ?x}) {rename ?p ?to}}
