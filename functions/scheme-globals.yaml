# Finds where a global is sure to hold the value that its one definition gives it.
#
# That takes a program that is all there: none at the REPL, and none that can call `eval`. It also
# takes a use that cannot run before the definition has, since that has to stay an error.
#
# The items are numbered, and a time is the number of the one that is running. A pass fills in the
# first six tables, and then calls `settle-globals`.
format: 2
name: scheme-globals
from: core
functions: |
  state {definitions Symbol} -> (List Integer)
  state {is-assigned Symbol} -> Boolean otherwise #f
  ; The globals that an item reads, and the built-ins that it calls.
  state {mentions Integer} -> (List Symbol)
  ; The items that are procedures which it makes or calls.
  state {holds Integer} -> (List Integer)
  state {is-procedure Integer} -> Boolean otherwise #f
  ; It may call a procedure, or store one where others can reach it.
  state {is-active Integer} -> Boolean otherwise #f

  ; When the procedures of an item may first run.
  state {earliest Integer} -> Integer otherwise 1000000000
  state {is-reached Integer} -> Boolean otherwise #f
  state {is-whole} -> Boolean

  ; The item that has defined a global by some time, for good.
  function {definition Symbol Integer} -> Integer otherwise fail
  {definition ?name ?time} where (?item) = {definitions ?name} when {not {is-assigned ?name}}
    when {or {and {is-whole} {< ?item ?time}} {scheme-lifted? ?name}} => ?item

  function {settle-globals (List Integer)} -> ()
  {settle-globals (?item ...)} where (?name ...) = {distinct {append {mentions ?item} ...}}
    where (?active ...) = {filter (?item ...) {fn ?n => {is-active ?n}}}
    do {reach ?active ?active} ...
    => {set! {is-whole} {if {= {scheme-unit} program} {not {or {evaluates? ?name} ...}}
                            {= {scheme-unit} library}}}

  function {evaluates? Symbol} -> Boolean
  {evaluates? ?name} => {matches? {scheme-written-name ?name} {or eval load}}

  function {reach Integer Integer} -> ()
  {reach ?item ?_} when {is-reached ?item} => ()
  {reach ?item ?time} where (?name ...) = {mentions ?item}
    where (?next ...) = {append {definitions ?name} ... {holds ?item}}
    ; What an item makes cannot run before it is made.
    where ?made = {if {is-procedure ?item} 0 {if {is-active ?item} ?item {+ ?item 1}}}
    do {set! {is-reached ?item} #t} do {set! {earliest ?item} {max ?time ?made}}
    do {reach ?next ?time} ... => ()
