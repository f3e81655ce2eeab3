# `set!` assigns no local that a continuation may copy.
format: 2
name: reentrant-locals-unassigned
from: core
uses: [scheme-reentry]
checker: |
  {program ?item ...} when {or {assigns? ?item} ...} when {or {captures? ?item} ...}
    do {note-copied ?item} ... do {check ?item} ... => ()
  {program ?_ ...} => ()

  function {check Expr} -> () otherwise each
  {check ?e@(set! ?x:local ?_)} when {is-assigned ?x}
    => {error ?e "this assigns `{name-of ?x}`, which a continuation may copy"}
examples:
  - in: (lambda (a) (begin (app call/cc a) (set! a '1)))
    error: which a continuation may copy
