format: 2
name: ml-meaning
about: Try the clauses in order. An or-pattern commits to its first side that fits, so a guard runs at most once.
from: ml
functions: |
  type Value = Integer | Boolean | (block Symbol Value ...)
  type Env = (Map Local Value)

  {program ?item ...} do {run ?item} ... => 0

  function {run Item} -> ()
  {run (show ?e)} => {print "{text {value ?e {map}}}\n"}
  {run ?_:data} => ()

  function {text Value} -> String
  {text (block ?tag ?v ...)} => "({join ("{?tag}" {text ?v} ...) " "})"
  {text ?v} => "{?v}"

  function {value Expr Env} -> Value
  {value ?x:local ?env} => {get ?env ?x}
  {value ?k:Literal ?_} => ?k
  {value (make ?tag ?e ...) ?env} => (block ?tag {value ?e ?env} ...)
  {value (+ ?a ?b) ?env} => {+ {number ?a ?env} {number ?b ?env}}
  {value (< ?a ?b) ?env} => {< {number ?a ?env} {number ?b ?env}}
  {value (trace ?e) ?env} where ?v = {value ?e ?env} do {print "trace {text ?v}\n"} => ?v
  {value (if ?test ?a ?b) ?env} => {value {if {= {value ?test ?env} #t} ?a ?b} ?env}
  {value (let ?x ?e ?body) ?env} => {value ?body {put ?env ?x {value ?e ?env}}}
  {value ?m@(match ?e ?clause ...) ?env} => {try ?m {value ?e ?env} (?clause ...) ?env}

  function {number Expr Env} -> Integer
  {number ?e ?env} where ?n:integer = {value ?e ?env} => ?n

  function {try Expr Value (List Clause) Env} -> Value
  {try ?m ?_ () ?_} => {error ?m "no clause matches"}
  {try ?_ ?v ((case ?p ?body) ?_ ...) ?env} where ?inner = {fit ?p ?v ?env} => {value ?body ?inner}
  {try ?m ?v ((case ?p when ?guard ?body) ?rest ...) ?env} where ?inner = {fit ?p ?v ?env}
    => {if {= {value ?guard ?inner} #t} {value ?body ?inner} {try ?m ?v (?rest ...) ?env}}
  {try ?m ?v (?_ ?rest ...) ?env} => {try ?m ?v (?rest ...) ?env}

  ; No result if the value does not fit.
  function {fit Pattern Value Env} -> Env otherwise fail
  {fit (any) ?_ ?env} => ?env
  {fit ?x:local ?v ?env} => {put ?env ?x ?v}
  {fit ?k:Literal ?v ?env} when {= ?v ?k} => ?env
  {fit (is ?tag ?p ...) (block ?tag ?v ...) ?env} where (?part ...) = ({fit ?p ?v {map}} ...) => {union ?part ... ?env}
  {fit (as ?p ?x) ?v ?env} => {fit ?p ?v {put ?env ?x ?v}}
  {fit (or ?p ?_) ?v ?env} where ?inner = {fit ?p ?v ?env} => ?inner
  {fit (or ?_ ?q) ?v ?env} => {fit ?q ?v ?env}
