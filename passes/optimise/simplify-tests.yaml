# (if (let ((t a)) (if t t b)) c d)  =>  (if (if a '#t b) c d)
# (if (prim not a) b c)              =>  (if a c b)
#
# `flatten` then compiles each such test to jumps alone.
format: 2
name: simplify-tests
about: Keep no value where only its truth matters.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
introduces: [if, quote]
uses: [scheme-uses]
rules: |
  {program ?item ...} do {count-tested ?item} ... => {value ?item} ...

  function {count-tested Expr} -> () otherwise each
  {count-tested ?e@(let ((?x ?_)) (if ?x ?_ ?_))} => {count-uses ?e}

  function {value Expr} -> Expr otherwise map
  {value (let ((?x ?e)) (if ?x ?then ?else))} when {= {times-used ?x} 1}
    => {value (if ?e ?then ?else)}
  {value (let ((?x ?e@(prim ?name ?_ ...))) (if ?x ?x ?else))} when {= {times-used ?x} 2}
    when {predicate? ?name} => {value (if ?e '#t ?else)}
  {value (if (prim not ?e) ?then ?else)} => {value (if ?e ?else ?then)}
  {value (if ?e ?then ?else)} => (if {test ?e} {value ?then} {value ?else})

  ; Only its truth matters.
  function {test Expr} -> Expr
  {test (let ((?x ?e)) (if ?x ?then ?else))} when {= {times-used ?x} 1}
    => {test (if ?e ?then ?else)}
  {test (let ((?x ?e)) (if ?x ?x ?else))} when {= {times-used ?x} 2} => {test (if ?e '#t ?else)}
  {test (prim not ?e)} => {test (if ?e '#f '#t)}
  {test (if (prim not ?e) ?then ?else)} => {test (if ?e ?else ?then)}
  {test (if ?e ?then ?else)} => (if {test ?e} {test ?then} {test ?else})
  {test (begin ?e ... ?last)} => (begin {value ?e} ... {test ?last})
  {test (let ((?x ?e) ...) ?body)} => (let ((?x {value ?e}) ...) {test ?body})
  {test (letrec* ((?x ?e) ...) ?body)} => (letrec* ((?x {value ?e}) ...) {test ?body})
  {test (loop ?label ((?x ?e) ...) ?body)} => (loop ?label ((?x {value ?e}) ...) {test ?body})
  {test ?e} => {value ?e}

  function {predicate? Symbol} -> Boolean
  {predicate? {or not < > <= >= =}} => #t
  {predicate? ?name} => {matches? {characters "{?name}"} (?_ ... #\?)}
examples:
  - in: (if (let ((t a)) (if t t (prim not b))) c d)
    out: (if (if a '#t (if b '#f '#t)) c d)
