# (letrec* ((a '1) (f (lambda () (app f a)))) e)  =>  (let ((a '1)) (letrec* ((f ...)) e))
#
# Bindings are grouped by the cycles among their references, after Ghuloum and Dybvig. A variable
# that is in a cycle and is no lambda is assigned instead, and each read of it is checked.
format: 2
name: fix-letrec
about: Split each `letrec*` until it binds only lambdas that are never assigned.
from: core
needs: [unique-names]
gives: [letrec-binds-lambdas]
breaks: [locals-unassigned, reentrant-locals-unassigned]
introduces: [let, letrec*, set!, begin, prim, quote]
uses: [scheme-assigned, scheme-forms]
rules: |
  ; The first variable of a `letrec*` stands for it.
  state {owner Local} -> Local
  state {scanning Local} -> (List Local)
  state {groups Local} -> (List (List Local))
  state {references Local} -> (List Local)
  state {position Local} -> Integer
  state {value Local} -> Expr
  state {cycle Local} -> (List Local)
  state {is-placed Local} -> Boolean otherwise #f
  state {is-checked Local} -> Boolean otherwise #f
  state {has-checks} -> Boolean otherwise #f

  {program ?item ...} do {note-assigned ?item} ... => {fix-item ?item} ...

  function {fix-item Top} -> Top
  {fix-item ?item} do {set! {has-checks} #f} do {find ?item}
    => {fix {if {has-checks} {check-reads ?item} ?item}}

  function {find Expr} -> () otherwise each
  {find ?e:letrec*} => {scan ?e}

  function {scan Expr} -> () otherwise each
  {scan ?x:local} where ?first = {owner ?x} where (?user) = {scanning ?first}
    => {emit {references ?user} ?x}
  {scan (set! ?x:local ?e)} do {scan ?x} => {scan ?e}
  {scan (letrec* ((?x ?e) ...) ?body)} where (?first ?_ ...) = (?x ...)
    where (?n ...) = {range 0 {size (?x ...)}}
    do {declare ?x ?e ?n ?first} ... do {keep-order {filter (?x ...) has-effects?}}
    do {scan-value ?e ?x ?first} ... do {set! {scanning ?first} ()}
    where (?cycle ...) = {components {map (?x {set {references ?x} ...}) ...}}
    do {note-cycle {sort-by ?cycle {fn ?y => {position ?y}}}} ...
    do {place ?x ?first} ... => {scan ?body}

  function {declare Local Expr Integer Local} -> ()
  {declare ?x ?e ?n ?first} do {set! {value ?x} ?e} do {set! {position ?x} ?n}
    do {set! {is-placed ?x} #f} => {set! {owner ?x} ?first}

  function {has-effects? Local} -> Boolean
  {has-effects? ?x} => {not {matches? {value ?x} ?_:lambda}}

  function {keep-order (List Local)} -> ()
  {keep-order (?x ?y ?rest ...)} do {emit {references ?y} ?x} => {keep-order (?y ?rest ...)}
  {keep-order ?_} => ()

  function {scan-value Expr Local Local} -> ()
  {scan-value ?e ?x ?first} do {set! {scanning ?first} (?x)} => {scan ?e}

  function {note-cycle (List Local)} -> ()
  {note-cycle ?all@(?x ...)}
    where (?checked ...) = {if {recursive? ?all} {filter ?all has-effects?} ()}
    do {set! {cycle ?x} ?all} ... do {set! {is-checked ?checked} #t} ...
    => {set! {has-checks} {or {has-checks} {> {size (?checked ...)} 0}}}

  function {recursive? (List Local)} -> Boolean
  {recursive? (?only)} => {has? {references ?only} ?only}
  {recursive? ?_} => #t

  ; A group goes after those that it refers to, and otherwise where it is written.
  function {place Local Local} -> ()
  {place ?x ?_} when {is-placed ?x} => ()
  {place ?x ?first} where (?member ...) = {reverse {cycle ?x}} do {set! {is-placed ?member} #t} ...
    where (?next ...) = {append {references ?member} ...} do {place ?next ?first} ...
    => {emit {groups ?first} {cycle ?x}}

  function {check-reads Expr} -> Expr otherwise map
  {check-reads ?x:local} when {is-checked ?x} => (prim %defined ?x '{name-of ?x})

  function {fix Expr} -> Expr otherwise map
  {fix (letrec* () ?body)} => {fix ?body}
  {fix (letrec* ((?x ?e) ...) ?body)} where (?first ?_ ...) = (?x ...)
    do {set! {value ?x} {fix ?e}} ...
    => {fold-left {reverse {groups ?first}} {fix ?body}
         {fn ?inner ?group => {bind-group ?group ?inner}}}

  function {bind-group (List Local) Expr} -> Expr
  {bind-group (?x) ?body} when {not {recursive? (?x)}} => (let ((?x {value ?x})) ?body)
  {bind-group ?all ?body} where ?lambdas = {filter ?all {fn ?x => {not {has-effects? ?x}}}}
    where (?f ...) = {filter ?lambdas {fn ?x => {not {is-assigned ?x}}}}
    where (?y ...) = {append {filter ?lambdas {fn ?x => {is-assigned ?x}}}
                       {filter ?all has-effects?}}
    where ?rest = {sequence ({assignment {value ?y} ?y} ...) ?body}
    => {bind ((?y (prim %undefined)) ...)
             {if {= {size (?f ...)} 0} ?rest (letrec* ((?f {value ?f}) ...) ?rest)}}

  function {assignment Expr Local} -> Expr
  {assignment ?value ?x} => (set! ?x ?value)
examples:
  - in: (letrec* ((f (lambda () (app f a))) (a '1)) f)
    out: (let ((a '1)) (letrec* ((f (lambda () (app f a)))) f))
  - in: (letrec* ((a (app g (lambda () a)))) '0)
    out: |
      (let ((a (prim %undefined)))
        (begin (set! a (app g (lambda () (prim %defined a 'a)))) '0))
