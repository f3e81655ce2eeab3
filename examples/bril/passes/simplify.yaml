# (mul x 1)  =>  (id x)        (add 2 3)  =>  (const 5)        (br #t a b)  =>  (jmp a)
#
# Each law holds for all 64-bit integers, with wrap-around. `(div x x)` and `(div 0 x)` are missing
# on purpose: they fail when `x` is 0.
format: 2
name: simplify
about: Apply the laws of arithmetic and logic to one instruction at a time.
from: ../blocks.yaml
strategy: fixpoint
rules: |
  ; Constants.
  (id ?c:Constant) => (const ?c)
  (add ?a:integer ?b:integer) => (const {signed 64 {+ ?a ?b}})
  (sub ?a:integer ?b:integer) => (const {signed 64 {- ?a ?b}})
  (mul ?a:integer ?b:integer) => (const {signed 64 {* ?a ?b}})
  (div ?a:integer ?b:integer) when {not {= ?b 0}} => (const {signed 64 {quotient ?a ?b}})
  (eq ?a:integer ?b:integer) => (const {= ?a ?b})
  (lt ?a:integer ?b:integer) => (const {< ?a ?b})
  (gt ?a:integer ?b:integer) => (const {> ?a ?b})
  (le ?a:integer ?b:integer) => (const {<= ?a ?b})
  (ge ?a:integer ?b:integer) => (const {>= ?a ?b})
  (not ?p:boolean) => (const {not ?p})

  ; A constant goes on the right, so that each law below needs one rule.
  (add ?a:integer ?x:symbol) => (add ?x ?a)
  (mul ?a:integer ?x:symbol) => (mul ?x ?a)
  (eq ?a:integer ?x:symbol) => (eq ?x ?a)
  (and ?p:boolean ?x:symbol) => (and ?x ?p)
  (or ?p:boolean ?x:symbol) => (or ?x ?p)

  ; Identities and zeros.
  (add ?x 0) => (id ?x)
  (sub ?x 0) => (id ?x)
  (mul ?x 1) => (id ?x)
  (mul ?_ 0) => (const 0)
  (div ?x 1) => (id ?x)
  (and ?x #t) => (id ?x)
  (and ?_ #f) => (const #f)
  (or ?x #f) => (id ?x)
  (or ?_ #t) => (const #t)

  ; In Bril a constant costs an instruction.
  (mul ?x 2) => (add ?x ?x)

  ; The same operand twice.
  (sub ?x ?x) => (const 0)
  (eq ?x ?x) => (const #t)
  (le ?x ?x) => (const #t)
  (ge ?x ?x) => (const #t)
  (lt ?x ?x) => (const #f)
  (gt ?x ?x) => (const #f)
  (and ?x ?x) => (id ?x)
  (or ?x ?x) => (id ?x)

  ; Branches that have no choice.
  (br #t ?then ?_) => (jmp ?then)
  (br #f ?_ ?else) => (jmp ?else)
  (br ?_ ?l ?l) => (jmp ?l)
examples:
  - in: (function f ((x int)) int (block a (set y int (mul 1 x)) (set x int (sub y y)) (ret x)))
    out: (function f ((x int)) int (block a (set y int (id x)) (set x int (const 0)) (ret x)))
  - in: (function f () int (block a (set x int (div -9223372036854775808 -1)) (ret x)))
    out: (function f () int (block a (set x int (const -9223372036854775808)) (ret x)))
  - in: (function f () int (block a (set x int (div 1 0)) (ret x)))
    out: (function f () int (block a (set x int (div 1 0)) (ret x)))
