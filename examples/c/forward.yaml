# A forward analysis that finds, at each point, which variables are sure to equal some atom, and
# puts those atoms in their place. A pass supplies what an instruction adds to that knowledge.
#
# It is optimistic: a block counts as unreached until an edge that can be taken leads to it.
format: 2
name: forward
from: flow
uses: [graph, folding]
functions: |
  type Known = (Map Symbol Expr)
  type Reached = unreached | (knowing Known)
  type Learn = (Known Instruction -> Known)

  state {learn} -> Learn
  state {entry} -> Symbol
  state {predecessors Symbol} -> (List Symbol)
  state {specialised} -> (List Instruction)

  function {propagate function Learn} -> Top
  {propagate (function ?linkage ?name ?parameters ?block@(block ?label ?_ ... ?_) ...) ?learn}
    do {index (?block ...)} do {set! {learn} ?learn} do {set! {entry} {get (?label ...) 0}}
    do {clear! predecessors} do {note-edges ?label} ...
    where (?reached ...) = ({at-start ?label} ...)
    => (function ?linkage ?name ?parameters {specialise-block ?block ?reached} ...)

  function {note-edges Symbol} -> ()
  {note-edges ?from} where (?to ...) = {successors ?from}
    do {emit {predecessors ?to} ?from} ... => ()

  ; Nothing is known on entry to the function, even if a loop leads back there.
  function {at-start Symbol} -> Reached
  {at-start ?label} when {= ?label {entry}} => (knowing {map})
  {at-start ?label}
    => {fold-left {predecessors ?label} unreached
                  {fn ?so-far ?from => {meet ?so-far {along-edge ?from ?label}}}}

  function {along-edge Symbol Symbol} -> Reached
  {along-edge ?from ?to} where ?reached@(knowing ?known) = {at-end ?from}
    where (block ?_ ?_ ... ?exit) = {block-at ?from} when {may-go-to? ?exit ?to ?known} => ?reached
  {along-edge ?_ ?_} => unreached

  function {may-go-to? Exit Symbol Known} -> Boolean
  {may-go-to? (branch ?test ?then ?else) ?to ?known} where ?n:integer = {specialise ?test ?known}
    => {= ?to {if {= ?n 0} ?else ?then}}
  {may-go-to? ?_ ?_ ?_} => #t

  function {at-end Symbol} -> Reached fixpoint meet from unreached
  {at-end ?label} where (knowing ?known) = {at-start ?label}
    where (block ?_ ?code ... ?_) = {block-at ?label}
    => (knowing {fold-left (?code ...) ?known {learn}})

  ; Where paths join, only what holds on both is still known.
  function {meet Reached Reached} -> Reached
  {meet (knowing ?a) (knowing ?b)} => (knowing {intersection ?a ?b})
  {meet unreached ?b} => ?b
  {meet ?a ?_} => ?a

  function {specialise-block Block Reached} -> Block
  {specialise-block ?block unreached} => ?block
  {specialise-block (block ?label ?code ... ?exit) (knowing ?first)}
    where (?last ?new) = {collect {specialised} {fold-left (?code ...) ?first specialise-next}}
    => (block ?label ?new ... {specialise ?exit ?last})

  function {specialise-next Known Instruction} -> Known
  {specialise-next ?known ?instruction} where ?learn = {learn}
    do {emit {specialised} {specialise ?instruction ?known}} => {?learn ?known ?instruction}

  function {specialise Expr Known} -> Expr otherwise map
  {specialise ?x:symbol ?known} => {get-or ?known ?x ?x}
  {specialise ?e:binary ?known} => {fold-constants {otherwise ?e ?known}}

  function {fold-constants Expr} -> Expr
  {fold-constants (binary ?op ?a:integer ?b:integer)} where ?n = {folded ?op ?a ?b} => ?n
  {fold-constants ?e} => ?e
