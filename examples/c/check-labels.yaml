# int f(void) { goto end; }  =>  error: this function has no label `end`
format: 2
name: check-labels
about: Check that each `goto` has exactly one label to go to.
from: c
rules: |
  {program ?top ...} do {check-gotos ?top {labels ?top {set}}} ... => ?top ...

  function {labels Statement (Set Symbol)} -> (Set Symbol) otherwise thread
  {labels ?s@(label ?name ?_) ?seen} when {has? ?seen ?name}
    => {error ?s "this function already has a label `{?name}`"}
  {labels (label ?name ?body) ?seen} => {labels ?body {add ?seen ?name}}

  function {check-gotos Statement (Set Symbol)} -> () otherwise each
  {check-gotos ?s@(goto ?name) ?labels} when {not {has? ?labels ?name}}
    => {error ?s "this function has no label `{?name}`"}
examples:
  - in: (function (plain) f () (label a (skip))) (function (plain) g () (goto a))
    error: ["no label `a`"]
  - in: (function (plain) f () (label a (block (label a (skip)))))
    error: ["already has a label `a`"]
