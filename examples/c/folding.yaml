# What the compiler knows of the operators. The meanings have arithmetic of their own, so that a
# mistake here shows as a difference.
format: 2
name: folding
from: c
functions: |
  ; There is no result for a division by zero or a shift by too much, so those are left to run.
  function {folded Operator Integer Integer} -> Integer otherwise fail
  {folded add ?a ?b} => {signed 32 {+ ?a ?b}}
  {folded subtract ?a ?b} => {signed 32 {- ?a ?b}}
  {folded multiply ?a ?b} => {signed 32 {* ?a ?b}}
  {folded divide ?a ?b} => {signed 32 {quotient ?a ?b}}
  {folded remainder ?a ?b} => {remainder ?a ?b}
  {folded bit-and ?a ?b} => {bit-and ?a ?b}
  {folded bit-or ?a ?b} => {bit-or ?a ?b}
  {folded bit-xor ?a ?b} => {bit-xor ?a ?b}
  {folded shift-left ?a ?b} when {< ?b 32} => {signed 32 {shift-left ?a ?b}}
  {folded shift-right ?a ?b} when {< ?b 32} => {shift-right ?a ?b}
  {folded equal ?a ?b} => {if {= ?a ?b} 1 0}
  {folded not-equal ?a ?b} => {if {= ?a ?b} 0 1}
  {folded less ?a ?b} => {if {< ?a ?b} 1 0}
  {folded less-equal ?a ?b} => {if {<= ?a ?b} 1 0}
  {folded greater ?a ?b} => {if {> ?a ?b} 1 0}
  {folded greater-equal ?a ?b} => {if {>= ?a ?b} 1 0}

  function {commutative? Operator} -> Boolean
  {commutative? ?op} => {matches? ?op {or add multiply bit-and bit-or bit-xor equal not-equal}}

  ; The least k for which 2^k is at least n.
  function {log2 Integer} -> Integer
  {log2 ?n} => {if {<= ?n 1} 0 {+ 1 {log2 {quotient {+ ?n 1} 2}}}}

  function {power-of-two? Integer} -> Boolean
  {power-of-two? ?n} => {and {> ?n 0} {= {bit-and ?n {- ?n 1}} 0}}
examples:
  - { call: "{folded divide -7 2}", out: "-3" }
  - { call: "{log2 9}", out: "4" }
