# A function names only its own variables and upvalues.
format: 2
name: upvalues-in-range
from: upvalued
uses: [scheme-owners]
checker: |
  {program ?item ...} do {check ?item 0 0} ... => ()

  ; The numbers are the depth of the function, and how many upvalues it has.
  function {check Capture Integer Integer} -> () otherwise each
  {check ?capture@(local ?x) ?depth ?_} => {require-own ?capture ?x ?depth}
  {check ?capture@(upvalue ?n) ?_ ?count} => {require-upvalue ?capture ?n ?count}
  function {check Expr Integer Integer} -> () otherwise each
  {check ?x:local ?depth ?_} => {require-own ?x ?x ?depth}
  {check ?e@(set! ?x:local ?_) ?depth ?count} do {require-own ?e ?x ?depth}
    => {otherwise ?e ?depth ?count}
  {check ?e@{or (get-upvalue ?n) (set-upvalue! ?n ?_)} ?depth ?count}
    do {require-upvalue ?e ?n ?count}
    => {otherwise ?e ?depth ?count}
  {check ?f@(function (?capture ...) ?_ ?body) ?depth ?count} do {check ?capture ?depth ?count} ...
    do {declare ?f {+ ?depth 1}} => {check ?body {+ ?depth 1} {size (?capture ...)}}
  {check ?e@{or ?_:let ?_:letrec* ?_:loop} ?depth ?count} do {declare ?e ?depth}
    => {otherwise ?e ?depth ?count}

  function {require-upvalue Tree Integer Integer} -> ()
  {require-upvalue ?_ ?n ?count} when {< ?n ?count} => ()
  {require-upvalue ?place ?n ?count} where ?noun = {if {= ?count 1} "upvalue" "upvalues"}
    => {error ?place "index {?n} is out of range: this function has {?count} {?noun}"}
examples:
  - in: (function () (a) (function () () (begin (get-upvalue 0) a)))
    error: [out of range, not a variable]
