# What the meanings of C and of the flow graph share: arithmetic on `int`.
format: 2
name: int-meaning
from: c
functions: |
  function {arithmetic Expr Operator Integer Integer} -> Integer otherwise fail
  {arithmetic ?e add ?a ?b} => {exact ?e {+ ?a ?b}}
  {arithmetic ?e subtract ?a ?b} => {exact ?e {- ?a ?b}}
  {arithmetic ?e multiply ?a ?b} => {exact ?e {* ?a ?b}}
  {arithmetic ?e {or divide remainder} ?_ 0} => {undefined ?e "division by zero"}
  {arithmetic ?e divide ?a ?b} => {exact ?e {quotient ?a ?b}}
  {arithmetic ?e remainder -2147483648 -1} => {undefined ?e "signed overflow"}
  {arithmetic ?_ remainder ?a ?b} => {remainder ?a ?b}
  {arithmetic ?_ bit-and ?a ?b} => {bit-and ?a ?b}
  {arithmetic ?_ bit-or ?a ?b} => {bit-or ?a ?b}
  {arithmetic ?_ bit-xor ?a ?b} => {bit-xor ?a ?b}
  {arithmetic ?e {or shift-left shift-right} ?_ ?b} when {or {< ?b 0} {> ?b 31}}
    => {undefined ?e "a shift by {?b}"}
  {arithmetic ?e shift-left ?a ?b} => {exact ?e {shift-left ?a ?b}}
  {arithmetic ?_ shift-right ?a ?b} => {shift-right ?a ?b}
  {arithmetic ?_ equal ?a ?b} => {if {= ?a ?b} 1 0}
  {arithmetic ?_ not-equal ?a ?b} => {if {= ?a ?b} 0 1}
  {arithmetic ?_ less ?a ?b} => {if {< ?a ?b} 1 0}
  {arithmetic ?_ less-equal ?a ?b} => {if {<= ?a ?b} 1 0}
  {arithmetic ?_ greater ?a ?b} => {if {> ?a ?b} 1 0}
  {arithmetic ?_ greater-equal ?a ?b} => {if {>= ?a ?b} 1 0}

  function {exact Expr Integer} -> Integer
  {exact ?e ?n} => {if {= ?n {signed 32 ?n}} ?n {undefined ?e "signed overflow"}}
