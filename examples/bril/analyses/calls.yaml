# Who calls whom, and what a call may do. Call `study-calls` on the whole program first.
format: 2
name: calls
from: ../blocks.yaml
functions: |
  state {definition Symbol} -> function
  state {functions} -> (List Symbol)

  function {study-calls Item} -> () otherwise each
  {study-calls ?item@(function ?f ?_ ...)} do {emit {functions} ?f} => {set! {definition ?f} ?item}

  function {callees Call} -> (Set Symbol) otherwise union
  {callees (call ?f ?_ ...)} => {set ?f}

  ; All functions, each after those that it calls, as far as recursion allows.
  function {callees-first} -> (List Symbol)
  {callees-first} where (?f ...) = {functions}
    where (?group ...) = {components {map (?f {callees {definition ?f}}) ...}}
    => {append ?group ...}

  ; The functions that may run during a call of this one.
  function {called-from Symbol} -> (Set Symbol) fixpoint union
  {called-from ?f} where (?g ...) = {callees {definition ?f}}
    => {union {set ?g ...} {called-from ?g} ...}

  function {recursive? Symbol} -> Boolean
  {recursive? ?f} => {has? {called-from ?f} ?f}

  ; Bril has no memory and no globals. So a function that cannot print does nothing but compute its
  ; result from its arguments, fail or run for ever.
  function {may-print? Symbol} -> Boolean fixpoint or
  {may-print? ?f} where (?g ...) = {callees {definition ?f}}
    => {or {has-print? {definition ?f}} {may-print? ?g} ...}

  function {has-print? Step} -> Boolean otherwise or
  {has-print? ?_:print} => #t

  ; Whether it has a type, and yet may end without a value. That is an error of its call.
  function {may-fall-off? function} -> Boolean
  {may-fall-off? ?f}
    => {matches? ?f (function ?_ ?_ ?_:Type ?_ ... (block ?_ ?_ ... (end)) ?_ ...)}
