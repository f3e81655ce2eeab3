# Collects the entries of a `hoisted` program, and names them.
format: 2
name: scheme-entries
from: core
to: hoisted
functions: |
  ; That of the current item, which its procedures share.
  state {info} -> String
  state {items-made} -> Integer otherwise 0
  state {procedures-made} -> Integer otherwise 0
  state {procedure Integer} -> hoisted.Entry

  ; The entries for the items, and then those for their procedures.
  function {all-entries (List Top) (Expr -> hoisted.Expr)} -> (List hoisted.Entry)
  {all-entries (?item ...) ?convert} where (?entry ...) = ({item-entry ?item ?convert} ...)
    where (?place ...) = {range 1 {+ {procedures-made} 1}} => (?entry ... {procedure ?place} ...)

  function {item-entry Top (Expr -> hoisted.Expr)} -> hoisted.Entry otherwise fail
  {item-entry (define ?file ?name ?value) ?convert}
    do {set! {info} "{scheme-written-name ?name}: {?file}"}
    => ({item-label "def"} {info} ?name 0 {?convert ?value})
  {item-entry ?e:Expr ?convert} do {set! {info} "top level: {file-of ?e}"}
    => ({item-label "expr"} {info} #t 0 {?convert ?e})

  function {item-label String} -> Symbol
  {item-label ?kind} do {set! {items-made} {+ {items-made} 1}} => {symbol "{?kind}{items-made}"}

  ; Keeps a place for a procedure, so that it comes before those inside it.
  function {reserve} -> Integer
  {reserve} do {set! {procedures-made} {+ {procedures-made} 1}} => {procedures-made}

  function {label-at Integer} -> Symbol
  {label-at ?place} => {symbol "closure{?place}"}

  ; Gives the label. The first argument lends its source location.
  function {add-procedure Tree Integer hoisted.Arity hoisted.Expr} -> Symbol
  {add-procedure ?_ ?place ?arity ?body} where ?label = {label-at ?place}
    do {set! {procedure ?place} (?label {info} #f ?arity ?body)} => ?label

  function {arity-of (List Local) (List Local)} -> hoisted.Arity
  {arity-of ?required ()} => {size ?required}
  {arity-of ?required ?_} => (at-least {size ?required})

  state {argument Local} -> Index

  function {number-arguments (List Local)} -> ()
  {number-arguments (?x ...)} where (?n ...) = {range 0 {size (?x ...)}}
    do {set! {argument ?x} ?n} ... => ()

  function {variable Var} -> hoisted.Expr
  {variable ?name:symbol} => (var glo ?name)
  {variable ?x:local} where ?n = {argument ?x} => (var loc ?n)
  {variable ?x:local} => (var tmp ?x)
