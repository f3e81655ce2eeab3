# Fills in the tables of `scheme-globals` for a program of `core`.
format: 2
name: scheme-core-globals
from: core
uses: [scheme-globals]
functions: |
  state {item Integer} -> Top

  ; Gives the numbers of the items.
  function {survey (List Top)} -> (List Integer)
  {survey (?item ...)} where (?n ...) = {range 0 {size (?item ...)}}
    do {survey-item ?item ?n} ... do {settle-globals (?n ...)} => (?n ...)

  function {survey-item Top Integer} -> ()
  {survey-item ?item ?n} do {set! {item ?n} ?item} do {set! {is-active ?n} {acts? ?item}}
    where (?_ ?names) = {collect {mentioned} {mention ?item}} do {set! {mentions ?n} ?names}
    => {note-definition ?item ?n}

  function {note-definition Top Integer} -> ()
  {note-definition (define ?_ ?name ?_) ?n} => {emit {definitions ?name} ?n}
  {note-definition ?_ ?_} => ()

  state {mentioned} -> (List Symbol)

  function {mention Expr} -> () otherwise each
  {mention ?name:symbol} => {emit {mentioned} ?name}
  {mention ?e@(prim ?name ?_ ...)} when {= {effect ?name} calls} do {emit {mentioned} ?name}
    => {otherwise ?e}
  {mention (set! ?name:symbol ?e)} do {set! {is-assigned ?name} #t} => {mention ?e}

  function {acts? Expr} -> Boolean otherwise or
  {acts? ?_:lambda} => #f
  {acts? {or ?_:app ?_:set!}} => #t
  {acts? (prim ?name ?_ ...)} when {matches? {effect ?name} {or calls writes}} => #t
