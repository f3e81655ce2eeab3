# Passes the free variables of procedures to them as further arguments.
format: 2
name: scheme-extra-parameters
from: core
functions: |
  type Renaming = (Map Local Local)

  ; For a procedure that gets them at each call.
  state {extras Local} -> (List Local)
  state {has-extras Local} -> Boolean otherwise #f

  ; The values that some procedures need from outside, given the names that they call each other by.
  ; Whoever calls a procedure needs its extras too.
  function {needed (List lambda) (List Local)} -> (List Local)
  {needed (?f ...) (?own ...)} where ?group = {set ?own ...}
    where (?x ...) = {filter {append {free-in-order ?f} ...} {fn ?y => {not {has? ?group ?y}}}}
    => {distinct {append {if {has-extras ?x} {extras ?x} (?x)} ...}}

  function {give-extras Local (List Local)} -> ()
  {give-extras ?f ?extras} do {set! {has-extras ?f} #t} => {set! {extras ?f} ?extras}

  function {renamed (List Local) Renaming} -> (List Local)
  {renamed (?x ...) ?renaming} => ({get-or ?renaming ?x ?x} ...)
