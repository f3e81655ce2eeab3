# (app car x)  =>  (prim car x)
format: 2
name: recognise-primitives
about: Turn a call to a built-in into a `prim`, unless the program redefines its name.
from: surface
introduces: [prim]
rules: |
  {program ?item ...} do {note-definitions ?item} ... => {rewrite ?item} ...

  ; A wrong number of operands has to fail at run time, so that call stays.
  (app ?f:symbol ?e ...) where ?name = {scheme-primitive ?f {size (?e ...)}} => (prim ?name ?e ...)

  function {note-definitions Top} -> ()
  {note-definitions ?item@(define ?_ ?name ?e)} do {note ?item ?name} => {note-assignments ?e}
  {note-definitions ?e:Expr} => {note-assignments ?e}

  function {note-assignments Expr} -> () otherwise each
  {note-assignments ?set@(set! ?name:symbol ?e)} do {note ?set ?name} => {note-assignments ?e}

  function {note Tree Symbol} -> ()
  {note ?place ?name} when {scheme-define ?name}
    where ?trouble = "code compiled earlier keeps calling the built-in `{?name}`"
    => {warn ?place "{?trouble}\nhelp: enter that code again"}
  {note ?_ ?_} => ()
examples:
  - in: |
      (define "f.scm" cdr car)
      (app car (app cdr x))
    out: |
      (define "f.scm" cdr car)
      (prim car (app cdr x))
