# (app (var glo f) e)  =>  (call closure1 e)
format: 2
name: direct-calls
about: Call a constant global's procedure by its label.
from: hoisted
introduces: [call]
uses: [scheme-globals]
rules: |
  state {number Symbol} -> Integer
  state {body Integer} -> Expr

  {program ?entry ...} where (?n ...) = {range 0 {size (?entry ...)}}
    where ((?label ?_ ?_ ?_ ?_) ...) = (?entry ...) do {set! {number ?label} ?n} ...
    do {survey ?entry ?n} ... do {settle-globals (?n ...)}
    => {convert ?entry {if {is-procedure ?n} {earliest ?n} ?n}} ...

  function {survey Entry Integer} -> ()
  {survey (?_ ?_ #f ?_ ?body) ?n} do {set! {is-procedure ?n} #t} => {mention ?body ?n}
  {survey (?_ ?_ ?defines ?_ ?body) ?n} do {set! {body ?n} ?body}
    do {set! {is-active ?n} {acts? ?body}}
    do {mention ?body ?n} => {note-definition ?defines ?n}

  function {note-definition Defines Integer} -> ()
  {note-definition ?name:symbol ?n} => {emit {definitions ?name} ?n}
  {note-definition ?_ ?_} => ()

  function {mention Expr Integer} -> () otherwise each
  {mention (var glo ?name) ?n} => {emit {mentions ?n} ?name}
  {mention ?e@(prim ?name ?_ ...) ?n} when {= {effect ?name} calls} do {emit {mentions ?n} ?name}
    => {otherwise ?e ?n}
  {mention (set! glo ?name ?e) ?n} do {set! {is-assigned ?name} #t} => {mention ?e ?n}
  {mention ?e@{or (closure ?_ ?_ ?label) (call ?label ?_ ...)} ?n}
    do {emit {holds ?n} {number ?label}}
    => {otherwise ?e ?n}

  function {acts? Expr} -> Boolean otherwise or
  {acts? {or ?_:app ?_:call ?_:set-glo}} => #t
  {acts? (prim ?name ?_ ...)} when {matches? {effect ?name} {or calls writes}} => #t

  function {convert Expr Integer} -> Expr otherwise map
  {convert (app (var glo ?name) ?e ...) ?time}
    where (closure 0 ?_ ?label) = {body {definition ?name ?time}}
    => (call ?label {convert ?e ?time} ...)
examples:
  - in: |
      (d "" f 0 (closure 0 () p))
      (p "" #f 0 (app (var glo f)))
    out: |
      (d "" f 0 (closure 0 () p))
      (p "" #f 0 (call p))
