# static int n = 2 * 3;  case -1:  =>  static int n = 6;  case -1:
#
# This is no optimisation: C demands constants in these places, and later passes rely on that.
format: 2
name: evaluate-constants
about: Work out the values of `case` labels and of the initialisers of static variables.
from: c
after: [read-literals, lower-unary]
uses: [folding]
rules: |
  {program ?top ...} => {at-file-scope ?top} ...

  function {at-file-scope Top} -> Top
  {at-file-scope (declare ?storage ?d ...)} => (declare ?storage {static-declarator ?d} ...)
  {at-file-scope ?f:function} => {rewrite ?f}

  (declare (static) ?d ...) => (declare (static) {static-declarator ?d} ...)
  (case ?e ?body) => (case {demanded ?e "a `case` label"} ?body)

  function {static-declarator Declarator} -> Declarator
  {static-declarator (initialised ?x ?e)}
    => (initialised ?x {demanded ?e "the initialiser of a static variable"})
  {static-declarator ?d} => ?d

  function {demanded Expr String} -> Integer
  {demanded ?e ?_} where ?n = {constant ?e} => ?n
  {demanded ?e ?what} => {error ?e "{?what} has to be a constant"}

  function {constant Expr} -> Integer otherwise fail
  {constant ?n:integer} => ?n
  {constant (binary ?op ?a ?b)} => {folded ?op {constant ?a} {constant ?b}}
  {constant (and ?a ?b)} => {if {and {true? ?a} {true? ?b}} 1 0}
  {constant (or ?a ?b)} => {if {or {true? ?a} {true? ?b}} 1 0}
  {constant (conditional ?test ?a ?b)} => {constant {if {true? ?test} ?a ?b}}

  function {true? Expr} -> Boolean otherwise fail
  {true? ?e} => {not {= {constant ?e} 0}}
examples:
  - in: (declare (plain) (initialised n (binary multiply 2 (conditional (or 0 5) 3 4))))
    out: (declare (plain) (initialised n 6))
  - in: (function (plain) f (x) (switch x (case x (skip))))
    error: [has to be a constant]
