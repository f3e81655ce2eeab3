# (branch 1 a b) ... (block a (jump c))  =>  (jump c) ... (block a (jump c))
#
# The blocks that this passes by are left for remove-unreachable.
format: 2
name: shorten-jumps
about: Jump straight to where a jump is sure to lead.
from: flow
uses: [graph]
rules: |
  (function ?linkage ?name ?parameters ?block ...) do {index (?block ...)}
    => (function ?linkage ?name ?parameters {shorten ?block} ...)

  function {shorten Exit} -> Exit otherwise map
  {shorten ?exit} where ?label = {only-target ?exit} => (jump {destination ?label})
  {shorten (branch ?test ?then ?else)} => (branch ?test {destination ?then} {destination ?else})
  {shorten (dispatch ?e ?label ...)} => (dispatch ?e {destination ?label} ...)

  function {only-target Exit} -> Symbol otherwise fail
  {only-target {or (jump ?label) (branch ?_ ?label ?label)}} => ?label
  {only-target (branch ?n:integer ?then ?else)} => {if {= ?n 0} ?else ?then}
  {only-target (dispatch ?n:integer ?label ...)} => {get (?label ...) ?n}

  function {destination Symbol} -> Symbol
  {destination ?label} where (?end) = {first-with-work ?label} => ?end
  {destination ?label} => ?label

  ; One block, or none if empty blocks go round in a circle, as in `for (;;);`.
  function {first-with-work Symbol} -> (Set Symbol) fixpoint union
  {first-with-work ?label} where (block ?_ ?exit) = {block-at ?label}
    where ?next = {only-target ?exit} => {first-with-work ?next}
  {first-with-work ?label} => {set ?label}
examples:
  - in: (function external f () (block a (branch 1 b a)) (block b (jump c)) (block c (return 0)))
    out: (function external f () (block a (jump c)) (block b (jump c)) (block c (return 0)))
  - in: (function external f () (block a (jump a)))
    out: (function external f () (block a (jump a)))
