# (prim + (app f) '1)  =>  (let* ((t (app f))) (prim + (var tmp t) '1))
#
# A sequence becomes one flat `let*`, in which an effect binds `_`.
format: 2
name: denest
about: Name every intermediate value.
from: hoisted
to: denested
rules: |
  state {steps} -> (List (Local denested.Expr))
  ; No variable is ever assigned, so one that is bound to another can be replaced by it.
  state {is-alias Local} -> Boolean otherwise #f
  state {original Local} -> Operand

  {program (?label ?info ?defines ?arity ?body) ...}
    => {entry ?body ?label ?info ?defines ?arity} ...

  function {entry Expr Symbol String Defines Arity} -> Entry
  {entry ?body ?label ?info ?defines ?arity} => (?label ?info ?defines ?arity {block ?body})

  ; An expression together with the steps that it needs.
  function {block Expr} -> Expr
  {block ?e} where (?last ((?x ?step) ...)) = {collect {steps} {value ?e}}
    => {if {= {size (?x ...)} 0} ?last (let* ((?x ?step) ...) ?last)}

  ; Adds steps to the current block, and gives what remains to be done after them.
  function {value Expr} -> Expr
  {value ?e@(var tmp ?x)} => {if {is-alias ?x} {original ?x} ?e}
  {value ?e:loc} => ?e
  {value ?e:quote} => ?e
  {value ?e:env} => ?e
  {value ?e:glo} => ?e
  {value ?e:cell} => ?e
  {value ?e:open-cell} => ?e
  {value (begin ?e ... ?last)} do {effect {value ?e}} ... => {value ?last}
  {value (let ((?x ?e) ...) ?body)} do {name {value ?e} ?x} ... => {value ?body}
  {value (if ?test ?then ?else)} => (if {value ?test} {block ?then} {block ?else})
  {value (fix ((?x ?e) ...) ?body)} => (fix ((?x {value ?e}) ...) {block ?body})
  {value (loop ?label ((?x ?e) ...) ?body)} => (loop ?label ((?x {operand ?e}) ...) {block ?body})
  {value (again ?label ?e ...)} => (again ?label {operand ?e} ...)
  {value (app ?f ?e ...)} => (app {operand ?f} {operand ?e} ...)
  {value (call ?label ?e ...)} => (call ?label {operand ?e} ...)
  {value (prim ?name ?e ...)} => (prim ?name {operand ?e} ...)
  {value (closure ?size (?e ...) ?label)} => (closure ?size ({operand ?e} ...) ?label)
  {value (set! glo ?name ?e)} => (set! glo ?name {operand ?e})
  {value (set! cell ?index ?e)} => (set! cell ?index {operand ?e})
  {value (bind-cell ?index ?e)} => (bind-cell ?index {operand ?e})

  function {operand Expr} -> Operand
  {operand ?e:loc} => ?e
  {operand ?e:quote} => ?e
  {operand ?e} => {named {value ?e}}

  function {named denested.Expr} -> Operand
  {named ?operand:Operand} => ?operand
  {named ?step} where ?t = {fresh t} do {emit {steps} (?t ?step)} => (var tmp ?t)

  function {effect denested.Expr} -> ()
  {effect ?_:Operand} => ()
  {effect ?step} => {emit {steps} ({fresh _} ?step)}

  function {name denested.Expr Local} -> ()
  {name ?variable@{or ?_:tmp ?_:loc} ?x} do {set! {is-alias ?x} #t}
    => {set! {original ?x} ?variable}
  {name ?step ?x} => {emit {steps} (?x ?step)}
examples:
  - in: (e "" x 0 (prim + (app (var glo f)) '1))
    out: (e "" x 0 (let* ((f (var glo f)) (r (app (var tmp f)))) (prim + (var tmp r) '1)))
