# (let ((f (lambda (x) (prim + x y)))) (app f '1))
#   =>  (define "" f@lifted1 (lambda (x y) (prim + x y)))  ...  (app f@lifted1 '1 y)
#
# One that is only ever called takes its few free variables as further arguments. One that is
# passed around is lifted only if it has none.
format: 2
name: lift-known
about: Move local procedures that need no closure to the top level.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
introduces: [define]
options:
  arguments:
    default: 4
    about: The most free variables that become arguments.
uses: [scheme-extra-parameters, scheme-forms, scheme-uses]
rules: |
  state {global Local} -> Symbol
  state {is-taken Symbol} -> Boolean otherwise #f
  state {file} -> String

  {program ?item ...} do {note-name ?item} ... do {count-procedure-uses ?item} ...
    => {lift-item ?item} ...

  function {note-name Top} -> ()
  {note-name (define ?_ ?name ?_)} => {set! {is-taken ?name} #t}
  {note-name ?_} => ()

  function {lift-item Top} -> Top
  {lift-item ?item} when {binds-lambda? ?item} do {set! {file} {file-of ?item}}
    => {lift ?item {map}}
  {lift-item ?item} => ?item

  function {binds-lambda? Expr} -> Boolean otherwise or
  {binds-lambda? ?_:letrec*} => #t
  {binds-lambda? (let ((?_ ?e) ...) ?_)} when {or {matches? ?e ?_:lambda} ...} => #t

  function {lift Expr Renaming} -> Expr otherwise map
  {lift ?x:local ?renaming} => {if {has-extras ?x} {global ?x} {get-or ?renaming ?x ?x}}
  {lift (app ?f:local ?e ...) ?renaming} when {has-extras ?f}
    => (app {global ?f} {lift ?e ?renaming} ... {renamed {extras ?f} ?renaming} ...)
  {lift (letrec* ((?f ?e:lambda) ...) ?body) ?renaming}
    where ?extras = {extras-for (?e ...) (?f ...)}
    do {lift-group (?e ...) (?f ...) ?extras} => {lift ?body ?renaming}
  {lift (let ((?x ?e) ...) ?body) ?renaming} when {or {matches? ?e ?_:lambda} ...}
    where ((?y ?value) ...) = ({binding ?e ?x} ...)
    => {bind ((?y {lift ?value ?renaming}) ...) {lift ?body ?renaming}}

  function {binding Expr Local} -> (Local Expr) ...
  {binding ?e:lambda ?f} where ?extras = {extras-for (?e) (?f)} do {lift-group (?e) (?f) ?extras}
    => {nothing}
  {binding ?e ?x} => (?x ?e)

  ; No result if they are too many. Procedures that may call one another are lifted all or none.
  function {extras-for (List lambda) (List Local)} -> (List Local) otherwise fail
  {extras-for ?lambdas (?f ...)} where ?extras = {needed ?lambdas (?f ...)}
    when {<= {size ?extras} {if {and {well-known? ?f} ...} {max ?arguments 0} 0}} => ?extras

  function {lift-group (List lambda) (List Local) (List Local)} -> ()
  {lift-group (?e ...) (?f ...) ?extras} do {set! {global ?f} {new-global ?f}} ...
    do {give-extras ?f ?extras} ... do {emit {lifted ?e ?f ?extras}} ... => ()

  function {lifted lambda Local (List Local)} -> Top
  {lifted (lambda (?x ... . ?rest ...) ?body) ?f (?extra ...)}
    where (?new ...) = ({fresh ?extra} ...)
    => (define {file} {global ?f}
         (lambda (?x ... ?new ... . ?rest ...) {lift ?body {map (?extra ?new) ...}}))

  function {new-global Local} -> Symbol
  {new-global ?f} where ?name = {scheme-lifted-name ?f}
    => {if {is-taken ?name} {new-global ?f} ?name}
examples:
  - in: |
      (define "a.scm" g (lambda (y) (let ((f (lambda (x) (prim + x y)))) (app f (app f y)))))
    out: |
      (define "a.scm" f@lifted1 (lambda (x y) (prim + x y)))
      (define "a.scm" g (lambda (y) (app f@lifted1 (app f@lifted1 y y) y)))
