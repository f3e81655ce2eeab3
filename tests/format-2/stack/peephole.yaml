format: 2
name: peephole
about: Rewrite short runs of instructions.
from: stack
strategy: fixpoint
uses: [words]
rules: |
  ; Constants.
  (code ?p ... (push ?a) (push ?b) (op ?op) ?q ...) where ?c = {operate ?op ?a ?b}
    => (code ?p ... (push ?c) ?q ...)
  (code ?p ... (push ?a) (neg) ?q ...) => (code ?p ... (push {signed 32 {- ?a}}) ?q ...)

  ; Algebra.
  (code ?p ... (push 0) (op {or add sub}) ?q ...) => (code ?p ... ?q ...)
  (code ?p ... (push 1) (op {or mul div}) ?q ...) => (code ?p ... ?q ...)
  (code ?p ... (push -1) (op {or mul div}) ?q ...) => (code ?p ... (neg) ?q ...)
  (code ?p ... (neg) (neg) ?q ...) => (code ?p ... ?q ...)
  (code ?p ... (neg) (op add) ?q ...) => (code ?p ... (op sub) ?q ...)
  (code ?p ... (push ?a) (op add) (push ?b) (op add) ?q ...)
    => (code ?p ... (push {signed 32 {+ ?a ?b}}) (op add) ?q ...)
  (code ?p ... (push 0) (op eq) ?q ...) => (code ?p ... (not) ?q ...)

  ; Variables.
  (code ?p ... (store ?x) (load ?x) ?q ...) => (code ?p ... (dup) (store ?x) ?q ...)
  (code ?p ... (load ?x) (store ?x) ?q ...) => (code ?p ... ?q ...)

  ; Branches.
  (code ?p ... (not) (jz ?l) ?q ...) => (code ?p ... (jnz ?l) ?q ...)
  (code ?p ... (push 0) (jz ?l) ?q ...) => (code ?p ... (jump ?l) ?q ...)
  (code ?p ... (push ?n) (jz ?_) ?q ...) when {not {= ?n 0}} => (code ?p ... ?q ...)
  (code ?p ... (jump ?l) {not (label ?_)} ?q ...) => (code ?p ... (jump ?l) ?q ...)
  (code ?p ... (jump ?l) (label ?l) ?q ...) => (code ?p ... (label ?l) ?q ...)
examples:
  - in: (code (push 2147483647) (push 1) (op add) (neg) (print))
    out: (code (push -2147483648) (print))
  - in: (code (push 1) (push 0) (op div))
    out: (code (push 1) (push 0) (op div))
  - in: (code (store x) (load x) (push 2) (op add) (push -2) (op add) (print))
    out: (code (dup) (store x) (print))
  - in: (code (load x) (push 0) (op eq) (jz a) (label a))
    out: (code (load x) (jnz a) (label a))
  - in: (code (push 0) (jz a) (push 1) (print) (label a))
    out: (code (label a))
