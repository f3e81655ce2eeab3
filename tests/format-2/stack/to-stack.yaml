format: 2
name: to-stack
about: Compile statements to one listing. True is 1 and false is 0.
from: source
to: stack
rules: |
  state {home Local} -> Symbol

  {program ?s ...} => (code {statement ?s} ...)

  function {statement Statement} -> Instruction ...
  {statement (let ?x ?e ?body ...)} do {set! {home ?x} {fresh-symbol ?x}}
    => {expr ?e} (store {home ?x}) {statement ?body} ...
  {statement (assign ?x ?e)} => {expr ?e} (store {home ?x})
  {statement (print ?e)} => {expr ?e} (print)
  {statement (block ?body ...)} => {statement ?body} ...
  {statement (if ?test ?a ?b)} where ?else = {fresh-symbol else} where ?end = {fresh-symbol end}
    => {expr ?test} (jz ?else) {statement ?a} (jump ?end) (label ?else) {statement ?b} (label ?end)
  {statement (while ?test ?body)} where ?top = {fresh-symbol top} where ?end = {fresh-symbol end}
    => (label ?top) {expr ?test} (jz ?end) {statement ?body} (jump ?top) (label ?end)

  function {expr Expr} -> Instruction ...
  {expr ?x:local} => (load {home ?x})
  {expr ?n:integer} => (push ?n)
  {expr (true)} => (push 1)
  {expr (false)} => (push 0)
  {expr (not ?a)} => {expr ?a} (not)
  {expr (negate ?a)} => {expr ?a} (neg)
  {expr (add ?a ?b)} => {expr ?a} {expr ?b} (op add)
  {expr (subtract ?a ?b)} => {expr ?a} {expr ?b} (op sub)
  {expr (multiply ?a ?b)} => {expr ?a} {expr ?b} (op mul)
  {expr (divide ?a ?b)} => {expr ?a} {expr ?b} (op div)
  {expr (less ?a ?b)} => {expr ?a} {expr ?b} (op lt)
  {expr (equal ?a ?b)} => {expr ?a} {expr ?b} (op eq)
examples:
  - in: (let x 1 (print (subtract x 2)))
    out: (code (push 1) (store x.1) (load x.1) (push 2) (op sub) (print))
  - in: (if (true) (print 1) (print 2))
    out: |
      (code (push 1) (jz else.1) (push 1) (print) (jump end.2)
            (label else.1) (push 2) (print) (label end.2))
  - in: (while (false) (block))
    out: (code (label top.1) (push 0) (jz end.2) (jump top.1) (label end.2))
