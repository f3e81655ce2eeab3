# Finds the variables that are assigned.
format: 2
name: scheme-assigned
from: core
functions: |
  state {is-assigned Local} -> Boolean otherwise #f

  function {note-assigned Expr} -> () otherwise each
  {note-assigned (set! ?x:local ?e)} do {set! {is-assigned ?x} #t} => {note-assigned ?e}

  function {assigns? Expr} -> Boolean otherwise or
  {assigns? (set! ?_:local ?_)} => #t
