# The variables that hold the same constant on every path to a place. Call `study` first.
#
# A branch on a known test goes only one way, so what happens on its other side spoils nothing.
# Each side of any other branch knows how the test came out.
format: 2
name: constants
from: ../blocks.yaml
uses: [instructions.yaml, control-flow.yaml]
functions: |
  type Constants = (Map Symbol Constant)
  type Knowledge = unreached | (reached Constants)

  ; What is known before each step of a block, and then before its exit.
  function {constants-through Symbol} -> (List Constants)
  {constants-through ?l} => {trail {steps-of ?l} {constants-in ?l} constants-after}

  function {constants-in Symbol} -> Constants
  {constants-in ?l} where (reached ?known) = {at-start ?l} => ?known
  {constants-in ?_} => {map}

  function {constants-after Constants Step} -> Constants
  {constants-after ?known (set ?x ?_ ?e)} where ?c = {fold {replace-reads ?e ?known}}
    => {put ?known ?x ?c}
  {constants-after ?known (set ?x ?_ ?_)} => {remove ?known ?x}
  {constants-after ?known ?_} => ?known

  function {at-start Symbol} -> Knowledge fixpoint meet from unreached
  {at-start ?l} when {= ?l {entry}} => (reached {map})
  {at-start ?l} where (?from ...) = {predecessors ?l}
    => {fold-left ({along {exit-of ?from} ?l {at-exit ?from}} ...) unreached meet}

  function {at-exit Symbol} -> Knowledge fixpoint meet from unreached
  {at-exit ?l} where (reached ?known) = {at-start ?l}
    => (reached {fold-left {steps-of ?l} ?known constants-after})

  ; What is known once an exit has gone to a label.
  function {along Exit Symbol Knowledge} -> Knowledge
  {along (br ?test ?then ?else) ?l (reached ?known)} when {not {= ?then ?else}}
    => {supposing {replace-reads ?test ?known} {= ?l ?then} ?known}
  {along ?_ ?_ ?knowledge} => ?knowledge

  function {supposing Operand Constant Constants} -> Knowledge
  {supposing ?x:symbol ?outcome ?known} => (reached {put ?known ?x ?outcome})
  {supposing ?c ?outcome ?known} => {if {= ?c ?outcome} (reached ?known) unreached}

  function {meet Knowledge Knowledge} -> Knowledge
  {meet (reached ?a) (reached ?b)} => (reached {intersection ?a ?b})
  {meet unreached ?b} => ?b
  {meet ?a ?_} => ?a

  ; The value of an operation on constants. A division by zero has none, and is left to fail.
  function {fold Operation} -> Constant otherwise fail
  {fold {or (const ?c) (id ?c:Constant)}} => ?c
  {fold (add ?a:integer ?b:integer)} => {signed 64 {+ ?a ?b}}
  {fold (sub ?a:integer ?b:integer)} => {signed 64 {- ?a ?b}}
  {fold (mul ?a:integer ?b:integer)} => {signed 64 {* ?a ?b}}
  {fold (div ?a:integer ?b:integer)} => {signed 64 {quotient ?a ?b}}
  {fold (eq ?a:integer ?b:integer)} => {= ?a ?b}
  {fold {or (lt ?a:integer ?b:integer) (gt ?b:integer ?a:integer)}} => {< ?a ?b}
  {fold {or (le ?a:integer ?b:integer) (ge ?b:integer ?a:integer)}} => {<= ?a ?b}
  {fold (not ?a:boolean)} => {not ?a}
  {fold (and ?a:boolean ?b:boolean)} => {and ?a ?b}
  {fold (or ?a:boolean ?b:boolean)} => {or ?a ?b}
examples:
  - call: "{fold (add 9223372036854775807 1)}"
    out: "-9223372036854775808"
