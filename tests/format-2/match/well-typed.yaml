format: 2
name: well-typed
about: Types agree, patterns are linear, and both sides of an or-pattern bind the same variables.
from: ml
uses: [signatures]
checker: |
  type Types = (Map Local Symbol)

  {program ?item ...} do {unique ?item} ... do {check ?item} ... => ()

  function {unique Item} -> ()
  {unique ?d@(data ?type (?tag ?_ ...) ...)}
    when {or {has? (int bool) ?type} {> {size {tags-of ?type}} 0} {< {size {set ?tag ...}} {size (?tag ...)}} {known? ?tag} ...}
    => {error ?d "a name is declared twice"}
  {unique ?item} => {declare ?item}

  function {known? Symbol} -> Boolean
  {known? ?tag} where ?_ = {type-of-tag ?tag} => #t
  {known? ?_} => #f

  function {check Item} -> ()
  {check (show ?e)} do {type ?e {map}} => ()
  {check ?_:data} => ()

  function {type Expr Types} -> Symbol
  {type ?x:local ?env} => {get ?env ?x}
  {type ?_:integer ?_} => int
  {type ?_:boolean ?_} => bool
  {type ?e@(make ?tag ?field ...) ?env} where (?t ...) = {fields ?e ?tag {size (?field ...)}}
    do {expect ?field ?t ?env} ... => {type-of-tag ?tag}
  {type (+ ?a ?b) ?env} do {expect ?a int ?env} => {expect ?b int ?env}
  {type (< ?a ?b) ?env} do {expect ?a int ?env} do {expect ?b int ?env} => bool
  {type (trace ?e) ?env} => {type ?e ?env}
  {type (if ?test ?a ?b) ?env} do {expect ?test bool ?env} => {expect ?b {type ?a ?env} ?env}
  {type (let ?x ?e ?body) ?env} => {type ?body {put ?env ?x {type ?e ?env}}}
  {type ?m@(match ?_) ?_} => {error ?m "a match needs a clause"}
  {type (match ?e ?first ?clause ...) ?env} where ?t = {type ?e ?env} where ?result = {clause-type ?first ?t ?env}
    do {agree ?clause ?result {clause-type ?clause ?t ?env}} ... => ?result

  function {clause-type Clause Symbol Types} -> Symbol
  {clause-type (case ?p ?body) ?t ?env} => {type ?body {union {bound ?p ?t} ?env}}
  {clause-type (case ?p when ?guard ?body) ?t ?env} where ?inner = {union {bound ?p ?t} ?env}
    do {expect ?guard bool ?inner} => {type ?body ?inner}

  function {bound Pattern Symbol} -> Types
  {bound (any) ?_} => {map}
  {bound ?x:local ?t} => {map (?x ?t)}
  {bound ?k:integer ?t} do {agree ?k ?t int} => {map}
  {bound ?k:boolean ?t} do {agree ?k ?t bool} => {map}
  {bound ?p@(is ?tag ?part ...) ?t} where (?field ...) = {fields ?p ?tag {size (?part ...)}}
    do {agree ?p ?t {type-of-tag ?tag}} => {disjoint ?p ({bound ?part ?field} ...)}
  {bound ?p@(as ?inner ?x) ?t} => {disjoint ?p ({bound ?inner ?t} {map (?x ?t)})}
  {bound ?p@(or ?a ?b) ?t} where ?left = {bound ?a ?t}
    => {if {= ?left {bound ?b ?t}} ?left {error ?p "the two sides bind different variables"}}

  function {disjoint Pattern (List Types)} -> Types
  {disjoint ?p (?part ...)} where ?all = {union ?part ...}
    => {if {= {size ?all} {+ {size ?part} ...}} ?all {error ?p "a variable is bound twice"}}

  function {fields Tree Symbol Integer} -> (List Symbol)
  {fields ?at ?tag ?_} when {not {known? ?tag}} => {error ?at "unknown constructor `{?tag}`"}
  {fields ?at ?tag ?n} where ?types = {fields-of ?tag}
    => {if {= {size ?types} ?n} ?types {error ?at "`{?tag}` takes {size ?types} fields"}}

  function {expect Expr Symbol Types} -> Symbol
  {expect ?e ?wanted ?env} => {agree ?e ?wanted {type ?e ?env}}

  function {agree Tree Symbol Symbol} -> Symbol
  {agree ?at ?wanted ?found} => {if {= ?wanted ?found} ?found {error ?at "expected {?wanted}, found {?found}"}}
examples:
  - in: (show (match 1 (case (or x 0) 1)))
    error: different variables
  - in: (data pair (Pair int int)) (show (match (make Pair 1 2) (case (is Pair x x) x)))
    error: bound twice
