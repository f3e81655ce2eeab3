# (branch 1 a b) ... (block a (jump c))  =>  (jump c) ... (block a (jump c))
#
# The blocks that this passes by are left for remove-unreachable.
format: 2
name: shorten-jumps
about: Jump straight to where a jump is sure to lead.
from: flow
uses: [graph]
rules: |
  {program ?top ...} => {thread ?top} ...

  function {thread Top} -> Top
  {thread (function ?linkage ?name ?parameters ?block ...)} do {index (?block ...)}
    => (function ?linkage ?name ?parameters {shorten ?block} ...)
  {thread ?static} => ?static

  function {shorten Exit} -> Exit otherwise map
  {shorten ?exit} where ?label = {only-target ?exit} => (jump {destination ?label {set}})
  {shorten (branch ?test ?then ?else)}
    => (branch ?test {destination ?then {set}} {destination ?else {set}})

  function {only-target Exit} -> Symbol otherwise fail
  {only-target {or (jump ?label) (branch ?_ ?label ?label)}} => ?label
  {only-target (branch ?n:integer ?then ?else)} => {if {= ?n 0} ?else ?then}

  ; `for (;;);` is a circle of empty blocks, so this keeps track of those that it has seen.
  function {destination Symbol (Set Symbol)} -> Symbol
  {destination ?label ?seen} when {not {has? ?seen ?label}} where (block ?_ ?exit) = {block-at ?label}
    where ?next = {only-target ?exit} => {destination ?next {add ?seen ?label}}
  {destination ?label ?_} => ?label
examples:
  - in: (function external f () (block a (branch 1 b a)) (block b (jump c)) (block c (return 0)))
    out: (function external f () (block a (jump c)) (block b (jump c)) (block c (return 0)))
  - in: (function external f () (block a (jump a)))
    out: (function external f () (block a (jump a)))
