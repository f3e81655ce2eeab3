format: 2
name: arithmetic
from: cfg
functions: |
  ; Arithmetic wraps at 64 bits. A division by zero has no result.
  function {apply Op Integer Integer} -> Integer otherwise fail
  {apply add ?a ?b} => {signed 64 {+ ?a ?b}}
  {apply sub ?a ?b} => {signed 64 {- ?a ?b}}
  {apply mul ?a ?b} => {signed 64 {* ?a ?b}}
  {apply div ?a ?b} => {signed 64 {quotient ?a ?b}}
  {apply lt ?a ?b} => {if {< ?a ?b} 1 0}
  {apply eq ?a ?b} => {if {= ?a ?b} 1 0}
