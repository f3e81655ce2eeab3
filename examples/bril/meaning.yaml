# What a Bril program does. Each instruction that runs counts as one, and a label as none.
format: 2
name: meaning
from: bril
functions: |
  type Value = Integer | Boolean
  type Outcome = Value | no-value
  type Frame = (Map Symbol Value)

  state {parameters Symbol} -> (List Symbol)
  state {body Symbol} -> (List Line)
  ; What runs after a jump to a label of a function.
  state {code Symbol Symbol} -> (List Line)

  {program ?item ...} do {load ?item} ... => {run-main (?item ...)}

  function {load Item} -> () otherwise each
  {load (function ?f ((?x ?_) ...) ?_ ?line ...)}
    do {set! {parameters ?f} (?x ...)} do {set! {body ?f} (?line ...)} => {mark ?f (?line ...)}

  ; A label stands for all that follows it, so that control falls through the later ones.
  function {mark Symbol (List Line)} -> ()
  {mark ?f (?_ ... (label ?l) ?rest ...)} do {set! {code ?f ?l} (?rest ...)}
    => {mark ?f (?rest ...)}
  {mark ?_ ?_} => ()

  function {evaluate Operation Frame} -> Value
  {evaluate (const ?c) ?_} => ?c
  {evaluate (id ?a) ?frame} => {value ?a ?frame}
  {evaluate (add ?a ?b) ?frame} => {signed 64 {+ {int ?a ?frame} {int ?b ?frame}}}
  {evaluate (sub ?a ?b) ?frame} => {signed 64 {- {int ?a ?frame} {int ?b ?frame}}}
  {evaluate (mul ?a ?b) ?frame} => {signed 64 {* {int ?a ?frame} {int ?b ?frame}}}
  {evaluate ?e@(div ?a ?b) ?frame} where ?m = {int ?a ?frame} where ?n = {int ?b ?frame}
    => {if {= ?n 0} {error ?e "division by zero"} {signed 64 {quotient ?m ?n}}}
  {evaluate (eq ?a ?b) ?frame} => {= {int ?a ?frame} {int ?b ?frame}}
  {evaluate (lt ?a ?b) ?frame} => {< {int ?a ?frame} {int ?b ?frame}}
  {evaluate (gt ?a ?b) ?frame} => {> {int ?a ?frame} {int ?b ?frame}}
  {evaluate (le ?a ?b) ?frame} => {<= {int ?a ?frame} {int ?b ?frame}}
  {evaluate (ge ?a ?b) ?frame} => {>= {int ?a ?frame} {int ?b ?frame}}
  {evaluate (not ?a) ?frame} => {not {bool ?a ?frame}}
  ; Both operands are read, whatever the first one holds.
  {evaluate (and ?a ?b) ?frame} where ?q = {bool ?b ?frame} => {and {bool ?a ?frame} ?q}
  {evaluate (or ?a ?b) ?frame} where ?q = {bool ?b ?frame} => {or {bool ?a ?frame} ?q}
  {evaluate ?e@(call ?f ?a ...) ?frame} => {returned {invoke ?f ({value ?a ?frame} ...)} ?e}

  function {value Operand Frame} -> Value
  {value ?x:symbol ?frame} where ?value = {get ?frame ?x} => ?value
  ; Bril leaves it open what becomes of a program that reads a variable too early.
  {value ?x:symbol ?_} => {undefined ?x "`{?x}` has no value yet"}

  function {int Operand Frame} -> Integer
  {int ?a ?frame} where ?n:integer = {value ?a ?frame} => ?n

  function {bool Operand Frame} -> Boolean
  {bool ?a ?frame} where ?p:boolean = {value ?a ?frame} => ?p

  function {returned Outcome Call} -> Value
  {returned no-value ?e@(call ?f ?_ ...)} => {error ?e "`@{?f}` ended without a value"}
  {returned ?value:Value ?_} => ?value

  function {invoke Symbol (List Value)} -> Outcome
  {invoke ?f ?values} => {run {body ?f} ?f {map {zip {parameters ?f} ?values} ...}}

  ; Runs the rest of a function.
  function {run (List Line) Symbol Frame} -> Outcome
  {run ((set ?x ?_ ?e) ?rest ...) ?f ?frame} do {tally instructions 1}
    => {run (?rest ...) ?f {put ?frame ?x {evaluate ?e ?frame}}}
  {run ((br ?test ?then ?else) ?_ ...) ?f ?frame} do {tally instructions 1}
    => {run {code ?f {if {bool ?test ?frame} ?then ?else}} ?f ?frame}
  {run ((jmp ?l) ?_ ...) ?f ?frame} do {tally instructions 1} => {run {code ?f ?l} ?f ?frame}
  {run ((ret ?a) ?_ ...) ?_ ?frame} do {tally instructions 1} => {value ?a ?frame}
  {run ((end) ?_ ...) ?_ ?_} do {tally instructions 1} => no-value
  {run ((do (call ?g ?a ...)) ?rest ...) ?f ?frame} do {tally instructions 1}
    do {invoke ?g ({value ?a ?frame} ...)} => {run (?rest ...) ?f ?frame}
  {run ((print ?a ...) ?rest ...) ?f ?frame} do {tally instructions 1}
    do {print {join ({written {value ?a ?frame}} ...) " "}} do {print "\n"}
    => {run (?rest ...) ?f ?frame}
  {run ((nop) ?rest ...) ?f ?frame} do {tally instructions 1} => {run (?rest ...) ?f ?frame}
  {run ((label ?_) ?rest ...) ?f ?frame} => {run (?rest ...) ?f ?frame}
  {run () ?_ ?_} => no-value

  function {written Value} -> String
  {written #t} => "true"
  {written #f} => "false"
  {written ?n} => "{?n}"

  ; Gives the exit status. A program with no `main` does nothing.
  function {run-main (List Item)} -> Integer
  {run-main ?items@(?_ ... ?main@(function main ((?x ?type) ...) ?_ ...) ?_ ...)}
    where (?word ...) = {words ?items} where ?wanted = {size (?x ...)}
    do {if {= {size (?word ...)} ?wanted} ()
           {error ?main "`@main` takes {?wanted} argument(s), and got {size (?word ...)}"}}
    do {invoke main ({argument ?word ?type ?x} ...)} => 0
  {run-main ?_} => 0

  function {words (List Item)} -> (List String)
  {words (?_ ... (arguments ?word ...) ?_ ...)} when {= {arguments} ()} => (?word ...)
  {words ?_} => {arguments}

  function {argument String Type Symbol} -> Value
  {argument "true" bool ?_} => #t
  {argument "false" bool ?_} => #f
  {argument ?word int ?_} where ?n = {integer ?word} when {= ?n {signed 64 ?n}} => ?n
  {argument ?word ?type ?x} => {error ?x "`{?word}` is not a value of type {?type}"}
