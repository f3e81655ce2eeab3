# (fun 1 (app #0 #3))  =>  (make-closure 1 (#2b) (app #0b #0e))
#
# The watermark is the number of variables that the running procedure has bound. An index below
# it is one of those; any other gets the next slot. The slots' indices then leave the procedure,
# and are converted in the same way by the one around it.
format: 2
name: watermark
about: Tell a procedure's own variables from those of its closure.
from: de-bruijn
to: watermarked
rules: |
  ; Of the running procedure: each slot's index just outside it, and the slot for such an index.
  state {outer-indices} -> (List Integer)
  state {slots} -> (Map Integer Integer)

  {program ?item ...} => {mark ?item 0} ...

  function {mark Expr Integer} -> Expr otherwise map
  {mark (index ?n) ?watermark} => {variable ?n ?watermark}
  {mark (fun ?arity@{or ?n:integer (at-least ?n)} ?old) ?watermark}
    where ?outer = {slots} do {set! {slots} {map}}
    where (?body (?index ...)) = {collect {outer-indices}
                                          {mark ?old {if {matches? ?arity ?_:integer} ?n {+ ?n 1}}}}
    do {set! {slots} ?outer} => (make-closure ?arity ({variable ?index ?watermark} ...) ?body)
  ; The body comes first, so what it uses gets the lower slots.
  {mark (let (?e ...) ?old) ?watermark} where ?body = {mark ?old {+ ?watermark {size (?e ...)}}}
    => (let ({mark ?e ?watermark} ...) ?body)
  {mark (loop ?label (?e ...) ?old) ?watermark}
    where ?body = {mark ?old {+ ?watermark {size (?e ...)}}}
    => (loop ?label ({mark ?e ?watermark} ...) ?body)
  {mark ?form@(letrec* (?e ...) ?_) ?watermark} => {otherwise ?form {+ ?watermark {size (?e ...)}}}

  function {variable Integer Integer} -> Variable
  {variable ?n ?watermark} when {< ?n ?watermark} => (bound ?n)
  {variable ?n ?watermark} => (held {slot {- ?n ?watermark}})

  function {slot Integer} -> Integer
  {slot ?index} where ?slot = {get {slots} ?index} => ?slot
  {slot ?index} where ?slot = {size {slots}} do {set! {slots} {put {slots} ?index ?slot}}
    do {emit {outer-indices} ?index} => ?slot
examples:
  - in: |
      (let ('1) (let ('2) (fun 2 (let ((app #1 #0 #2)) (fun 1 (app #0 #1 #2 #5))))))
    out: |
      (let ('1) (let ('2)
        (make-closure 2 (#1b #0b)
          (let ((app #1b #0b #1e)) (make-closure 1 (#0b #1b #0e) (app #0b #0e #1e #2e))))))
