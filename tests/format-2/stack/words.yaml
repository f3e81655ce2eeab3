format: 2
name: words
from: stack
functions: |
  ; There is no result for a division by zero.
  function {operate Operator Integer Integer} -> Integer
  {operate add ?a ?b} => {signed 32 {+ ?a ?b}}
  {operate sub ?a ?b} => {signed 32 {- ?a ?b}}
  {operate mul ?a ?b} => {signed 32 {* ?a ?b}}
  {operate div ?a ?b} when {not {= ?b 0}} => {signed 32 {quotient ?a ?b}}
  {operate lt ?a ?b} => {if {< ?a ?b} 1 0}
  {operate eq ?a ?b} => {if {= ?a ?b} 1 0}
examples:
  - call: "{operate div -2147483648 -1}"
    out: "-2147483648"
