format: 2
name: well-typed
from: source
checker: |
  type Type = integer | boolean
  state {declared Local} -> Type

  {program ?statement ...} do {check ?statement} ... => ()

  function {check Statement} -> () otherwise each
  {check (let ?x ?e ?body ...)} do {set! {declared ?x} {type-of ?e}} do {check ?body} ... => ()
  {check (assign ?x ?e)} => {expect ?e {declared ?x}}
  {check (print ?e)} => {expect ?e integer}
  {check (if ?test ?then ?else)} do {expect ?test boolean} do {check ?then} => {check ?else}
  {check (while ?test ?body)} do {expect ?test boolean} => {check ?body}

  function {type-of Expr} -> Type
  {type-of ?x:local} => {declared ?x}
  {type-of ?_:integer} => integer
  {type-of {or (true) (false)}} => boolean
  {type-of (not ?a)} do {expect ?a boolean} => boolean
  {type-of (negate ?a)} do {expect ?a integer} => integer
  {type-of {or (add ?a ?b) (subtract ?a ?b) (multiply ?a ?b) (divide ?a ?b)}}
    do {expect ?a integer} do {expect ?b integer} => integer
  {type-of (less ?a ?b)} do {expect ?a integer} do {expect ?b integer} => boolean
  {type-of (equal ?a ?b)} do {expect ?b {type-of ?a}} => boolean

  function {expect Expr Type} -> ()
  {expect ?e ?wanted} where ?found = {type-of ?e}
    => {if {= ?found ?wanted} () {error ?e "expected {?wanted}, found {?found}"}}
examples:
  - in: (let x 1 (while x (assign x (true))))
    error: ["expected boolean, found integer", "expected integer, found boolean"]
