# What a flow graph does. The counter `instructions` goes up for each operation, copy, store, call
# and exit, so a program counts the same before and after name-temporaries.
format: 2
name: flow-meaning
from: flow
uses: [int-meaning, library-meaning]
functions: |
  state {definition Symbol} -> function
  state {block-at Symbol Symbol} -> Block
  state {static Symbol} -> Integer
  state {variables} -> (Map Symbol Integer)

  {program ?top ...} do {load ?top} ... => {invoke main main ()}

  function {load Top} -> ()
  {load (static ?_ ?x ?n)} => {set! {static ?x} ?n}
  {load ?f@(function ?_ ?name ?_ ?block@(block ?label ?_ ... ?_) ...)}
    do {set! {block-at ?name ?label} ?block} ... => {set! {definition ?name} ?f}

  function {invoke Tree Symbol (List Integer)} -> Integer
  {invoke ?_ ?name (?argument ...)}
    where (function ?_ ?_ (?x ...) ?entry ?_ ...) = {definition ?name}
    where ?own = {map (?x ?argument) ...} where ?callers = {variables} do {set! {variables} ?own}
    where ?result = {run ?entry ?name} do {set! {variables} ?callers} => ?result
  {invoke ?place ?name ?arguments} => {call-library ?place ?name ?arguments}

  function {run Block Symbol} -> Integer
  {run (block ?_ ?instruction ... ?exit) ?f} do {step ?instruction} ... => {leave ?exit ?f}

  function {step Instruction} -> ()
  {step (set ?x ?e)} => {assign ?x {operate ?e}}
  {step (store ?x ?e)} do {tally instructions 1} => {set! {static ?x} {value ?e}}
  {step ?call@(call ?x ?f ?e ...)} do {tally instructions 1}
    => {assign ?x {invoke ?call ?f ({value ?e} ...)}}

  function {assign Symbol Integer} -> ()
  {assign ?x ?n} => {set! {variables} {put {variables} ?x ?n}}

  function {leave Exit Symbol} -> Integer
  {leave (jump ?label) ?f} do {tally instructions 1} => {run {block-at ?f ?label} ?f}
  {leave (branch ?test ?then ?else) ?f}
    => {run {block-at ?f {if {= {operate ?test} 0} ?else ?then}} ?f}
  {leave (dispatch ?e ?label ...) ?f} do {tally instructions 1}
    => {run {block-at ?f {get (?label ...) {value ?e}}} ?f}
  {leave (return ?e) ?_} do {tally instructions 1} => {value ?e}

  ; An assignment or a branch is one instruction together with its outermost operation.
  function {operate Expr} -> Integer
  {operate ?a:Atom} do {tally instructions 1} => {value ?a}
  {operate ?e} => {value ?e}

  function {value Expr} -> Integer
  {value ?n:integer} => {exact ?n ?n}
  {value ?x:symbol} where ?n = {get {variables} ?x} => ?n
  {value ?x:symbol} => {undefined ?x "`{?x}` has no value"}
  {value (global ?x)} => {static ?x}
  {value (binary multiply-high ?a ?b)} do {tally instructions 1}
    => {shift-right {* {value ?a} {value ?b}} 32}
  {value ?e@(binary ?op ?a ?b)} do {tally instructions 1}
    => {arithmetic ?e ?op {value ?a} {value ?b}}
