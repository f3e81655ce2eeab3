# (set x 1) (set y x) (set x 2) (return x)  =>  (set x 2) (return x)
#
# What a dead store reads is not live for that, so a whole chain of them goes at once. A store to
# a static variable always stays.
format: 2
name: remove-dead-stores
about: Remove the assignments whose values nothing reads.
from: flow
uses: [graph]
rules: |
  type Live = (Set Symbol)
  state {kept} -> (List Instruction)

  (function ?linkage ?name ?parameters ?block@(block ?_ ?_ ... ?exit) ...) do {index (?block ...)}
    where (?live ...) = ({live-at-exit ?exit} ...)
    => (function ?linkage ?name ?parameters {sweep ?block ?live} ...)

  function {live-at-start Symbol} -> Live fixpoint union
  {live-at-start ?label} where (block ?_ ?code ... ?exit) = {block-at ?label}
    => {fold-left {reverse (?code ...)} {live-at-exit ?exit} live-before}

  function {live-at-exit Exit} -> Live
  {live-at-exit ?exit} where (?label ...) = {targets ?exit}
    => {add-reads ?exit {union {live-at-start ?label} ...}}

  function {live-before Live Instruction} -> Live
  {live-before ?live ?instruction} when {dead? ?instruction ?live} => ?live
  {live-before ?live ?instruction@{or (set ?x ?_) (call ?x ?_ ?_ ...)}}
    => {add-reads ?instruction {remove ?live ?x}}
  {live-before ?live ?store} => {add-reads ?store ?live}

  function {add-reads Expr Live} -> Live otherwise thread
  {add-reads ?x:symbol ?live} => {add ?live ?x}

  ; A call stays for its effects, even if nothing reads its result.
  function {dead? Instruction Live} -> Boolean
  {dead? (set ?x ?e) ?live} => {or {= ?e ?x} {not {has? ?live ?x}}}
  {dead? ?_ ?_} => #f

  function {sweep Block Live} -> Block
  {sweep (block ?label ?code ... ?exit) ?live}
    where (?_ ?backwards) = {collect {kept} {fold-left {reverse (?code ...)} ?live keep-if-live}}
    => (block ?label {reverse ?backwards} ... ?exit)

  function {keep-if-live Live Instruction} -> Live
  {keep-if-live ?live ?instruction} when {dead? ?instruction ?live} => ?live
  {keep-if-live ?live ?instruction} do {emit {kept} ?instruction}
    => {live-before ?live ?instruction}
examples:
  - in: (function external f () (block a (set x 1) (set y x) (set x 2) (call z g) (return x)))
    out: (function external f () (block a (set x 2) (call z g) (return x)))
