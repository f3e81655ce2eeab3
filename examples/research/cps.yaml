# (letrec* ((f (lambda (x) (prim + '1 (app f x))))) ...)
#   =>  (letrec* ((f (lambda (k x) (app f (lambda (t) (app k (prim + '1 t))) x)))) ...)
#
# One pass, with no administrative redexes: the context of an expression is known while it is
# converted, and becomes a lambda only where a call needs one. A procedure takes a continuation if
# all its calls are known. Any other keeps the direct convention, as the library and `eval` expect.
format: 2
name: cps
about: Convert to continuation-passing style the procedures whose calls are all known.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
only: program
rules: |
  type Context =
    | return                  ; to a direct caller
    | (pass Local)            ; to the procedure's continuation, which may be `halt`
    | (join Local)            ; to a continuation that is made here
    | (bind Local Expr)       ; to a variable, for what follows

  ; The identity, which stands for a direct caller.
  state {halt} -> Symbol otherwise {fresh-symbol halt}
  state {arity Var} -> Integer
  state {escapes? Var} -> Boolean otherwise #f
  state {defined? Symbol} -> Boolean otherwise #f
  state {worker Symbol} -> Symbol

  {program ?item ...} do {declare ?item} ... do {scan ?item} ...
    => (define "cps" {halt} (lambda (value) value)) {top ?item} ...

  ; A global keeps a direct wrapper, so it may be passed around. It must not change, though, and a
  ; built-in's name holds the built-in until it is defined.
  function {declare Top} -> ()
  {declare (define ?_ ?f ?_)} when {defined? ?f} => {set! {escapes? ?f} #t}
  {declare (define ?_ ?f ?_)} where ?_ = {effect ?f} => ()
  {declare (define ?_ ?f ?value)} do {set! {defined? ?f} #t} do {set! {worker ?f} {fresh-symbol ?f}}
    => {note ?f ?value}
  {declare ?_} => ()

  function {note Var Expr} -> ()
  {note ?f (lambda (?x ...) ?_)} => {set! {arity ?f} {size (?x ...)}}
  {note ?_ ?_} => ()

  function {scan Expr} -> () otherwise each
  {scan ?e@(letrec* ((?f ?value) ...) ?_)} do {note ?f ?value} ... => {otherwise ?e}
  {scan ?e@(loop ?l ((?x ?_) ...) ?_)} do {set! {arity ?l} {size (?x ...)}} => {otherwise ?e}
  {scan (app ?f:local ?e ...)} when {= {arity ?f} {size (?e ...)}} do {scan ?e} ... => ()
  {scan ?f:local} => {set! {escapes? ?f} #t}
  {scan (set! ?f ?e)} do {set! {escapes? ?f} #t} => {scan ?e}
  {scan ?e@{or (prim ?name ?_ ...) ?name:symbol}}
    when {has? (eval load |eval@builtin| |load@builtin|) ?name}
    do {set! {escapes? eval} #t} => {otherwise ?e}

  ; What to call, with a continuation and so many operands. `eval` may redefine any global.
  function {known Var Integer} -> Var otherwise fail
  {known ?f:local ?count} when {= {arity ?f} ?count} when {not {escapes? ?f}} => ?f
  {known ?f:symbol ?count} when {= {arity ?f} ?count}
    when {not {or {escapes? ?f} {escapes? eval}}} => {worker ?f}

  ; Whether evaluating an expression may call a procedure that takes a continuation.
  function {serious? Expr} -> Boolean otherwise or fixpoint or
  {serious? (app ?f:var ?e ...)} where ?_ = {known ?f {size (?e ...)}} => #t
  {serious? {or ?_:loop ?_:again}} => #t
  {serious? ?_:lambda} => #f

  function {top Top} -> Top ...
  {top (define ?file ?f ?value@(lambda (?x ...) ?_))} where ?w:symbol = {known ?f {size (?x ...)}}
    => (define ?file ?w {procedure ?f ?value})
       (define ?file ?f (lambda (?x ...) (app ?w {halt} ?x ...)))
  {top (define ?file ?name ?value)} => (define ?file ?name {cps ?value return})
  {top ?e:Expr} => {cps ?e return}

  function {procedure Var Expr} -> Expr
  {procedure ?f (lambda (?x ...) ?body)} where ?_ = {known ?f {size (?x ...)}}
    => (lambda (k ?x ...) {cps ?body (pass k)})
  {procedure ?_ ?lambda} => {direct ?lambda}

  ; An expression that is not serious stays as it is, apart from the procedures in it.
  function {direct Expr} -> Expr otherwise map
  {direct (lambda ?params ?body)} => (lambda ?params {cps ?body return})
  {direct (letrec* ((?f ?e) ...) ?body)} => (letrec* ((?f {procedure ?f ?e}) ...) {direct ?body})

  function {cps Expr Context} -> Expr
  {cps ?e ?k@{not (pass ?_)}} when {not {serious? ?e}} => {give {direct ?e} ?k}
  {cps (let ((?x ?e) ...) ?body) ?k} => {bind-all ((?x ?e) ...) {cps ?body ?k}}
  {cps (begin ?last) ?k} => {cps ?last ?k}
  {cps (begin ?first ?rest ...) ?k} => {cps ?first (bind {fresh _} {cps (begin ?rest ...) ?k})}
  {cps (letrec* ((?f ?e) ...) ?body) ?k} => (letrec* ((?f {procedure ?f ?e}) ...) {cps ?body ?k})
  {cps (loop ?l ((?x ?e) ...) ?body) ?k}
    => {cps (letrec* ((?l (lambda (?x ...) ?body))) (app ?l ?e ...)) ?k}
  {cps (again ?l ?e ...) ?k} => {cps (app ?l ?e ...) ?k}
  {cps (if ?test ?a ?b) ?k} when {serious? ?test} => {cps (let ((t ?test)) (if t ?a ?b)) ?k}
  ; Both branches go on with the rest, which is not copied.
  {cps ?e:if ?k:bind} => (let ((j {continuation ?k})) {cps ?e (join j)})
  {cps (if ?test ?a ?b) ?k} => (if {direct ?test} {cps ?a ?k} {cps ?b ?k})
  {cps (set! ?x ?e) ?k} when {serious? ?e} => {cps (let ((t ?e)) (set! ?x t)) ?k}
  {cps (app ?f:var ?e ...) ?k} where ?callee = {known ?f {size (?e ...)}}
    => {operands (?e ...) {fn (?v ...) => (app ?callee {continuation ?k} ?v ...)}}
  {cps (app ?e ...) ?k} => {atoms (?e ...) {fn (?v ...) => {call (app ?v ...) ?k}}}
  {cps (prim ?op ?e ...) ?k} when {= {effect ?op} calls}
    => {atoms (?e ...) {fn (?v ...) => {call (prim ?op ?v ...) ?k}}}
  {cps (prim ?op ?e ...) ?k} => {operands (?e ...) {fn (?v ...) => {give (prim ?op ?v ...) ?k}}}
  {cps ?e ?k} => {give {direct ?e} ?k}

  ; Names the operands if one is serious, which keeps their order.
  function {operands (List Expr) ((List Expr) -> Expr)} -> Expr
  {operands (?e ...) ?use} when {or {serious? ?e} ...} => {atoms (?e ...) ?use}
  {operands (?e ...) ?use} => {?use ({direct ?e} ...)}

  function {atoms (List Expr) ((List Expr) -> Expr)} -> Expr
  {atoms (?e ...) ?use}
    where (?v ...) = ({if {matches? ?e {or ?_:local ?_:quote}} ?e {fresh t}} ...)
    => {bind-all ((?v ?e) ...) {?use (?v ...)}}

  function {bind-all (List (Expr Expr)) Expr} -> Expr
  {bind-all () ?rest} => ?rest
  {bind-all (?more ... (?x:local ?e@{not ?x})) ?rest}
    => {bind-all (?more ...) {cps ?e (bind ?x ?rest)}}
  {bind-all (?more ... ?_) ?rest} => {bind-all (?more ...) ?rest}

  function {give Expr Context} -> Expr
  {give ?value return} => ?value
  {give ?value {or (pass ?k) (join ?k)}} => (app ?k ?value)
  {give ?value (bind ?x ?rest)} => (let ((?x ?value)) ?rest)

  ; A direct call. With no continuation waiting it was a tail call, and has to stay one.
  function {call Expr Context} -> Expr
  {call ?call (pass ?k)} => (if (prim eq? ?k {halt}) ?call (app ?k ?call))
  {call ?call ?k} => {give ?call ?k}

  function {continuation Context} -> Expr
  {continuation return} => {halt}
  {continuation {or (pass ?k) (join ?k)}} => ?k
  {continuation (bind ?x ?rest)} => (lambda (?x) ?rest)
examples:
  - in: (letrec* ((f (lambda (x) (prim + '1 (app f x))))) (app f '0))
    out: |
      (define "cps" halt.1 (lambda (value) value))
      (letrec* ((f (lambda (k x) (app f (lambda (t) (app k (prim + '1 t))) x)))) (app f halt.1 '0))
