format: 2
name: simplify
about: Work out what is known before the program runs.
from: source
strategy: fixpoint
rules: |
  (add ?a:integer ?b:integer) => {+ ?a ?b}
  (subtract ?a:integer ?b:integer) => {- ?a ?b}
  (multiply ?a:integer ?b:integer) => {* ?a ?b}
  (add ?e 0) => ?e
  (multiply ?e 1) => ?e
  (not (not ?e)) => ?e
  (if (true) ?then ?_) => ?then
  (if (false) ?_ ?else) => ?else
examples:
  - in: (let x (multiply 2 3) (print (add x 0)))
    out: (let x 6 (print x))
