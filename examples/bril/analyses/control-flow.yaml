# The control-flow graph of one function. A pass calls `study` first, and then asks by label.
#
# Blocks that cannot be reached are left out of the graph, so no analysis has to think of them.
format: 2
name: control-flow
from: ../blocks.yaml
uses: [instructions.yaml]
functions: |
  state {studied} -> function
  state {block-at Symbol} -> Block
  state {predecessors Symbol} -> (Set Symbol)
  ; In reverse postorder: a block comes before those it leads to, except by the way back of a cycle.
  state {labels} -> (List Symbol)
  state {position Symbol} -> Integer

  function {study function} -> ()
  {study ?f@(function ?_ ?_ ?_ ?block@(block ?any ?_ ...) ...)}
    do {set! {studied} ?f} do {set! {block-at ?any} ?block} ... do {clear! predecessors}
    where (?_ (?l ...)) = {search ({set} ()) {get (?any ...) 0}}
    where (?n ...) = {range 0 {size (?l ...)}}
    do {set! {labels} (?l ...)} do {set! {position ?l} ?n} ... do {note-edges ?l} ... => ()

  ; Depth first. It carries the labels that it has seen, and those that it is done with.
  function {search ((Set Symbol) (List Symbol)) Symbol} -> ((Set Symbol) (List Symbol))
  {search (?seen ?done) ?l} when {has? ?seen ?l} => (?seen ?done)
  {search (?seen ?done) ?l} where ?next = {targets {exit-of ?l}}
    where (?all ?later) = {fold-left {reverse ?next} ({add ?seen ?l} ?done) search}
    => (?all (?l ?later ...))

  function {note-edges Symbol} -> ()
  {note-edges ?l} where (?next ...) = {successors ?l}
    do {set! {predecessors ?next} {add {predecessors ?next} ?l}} ... => ()

  function {entry} -> Symbol
  {entry} => {get {labels} 0}

  function {parameters} -> (Set Symbol)
  {parameters} where (function ?_ ((?x ?_) ...) ?_ ...) = {studied} => {set ?x ...}

  function {steps-of Symbol} -> (List Step)
  {steps-of ?l} where (block ?_ ?step ... ?_) = {block-at ?l} => (?step ...)

  function {exit-of Symbol} -> Exit
  {exit-of ?l} where (block ?_ ?_ ... ?exit) = {block-at ?l} => ?exit

  function {successors Symbol} -> (Set Symbol)
  {successors ?l} => {set {targets {exit-of ?l}} ...}

  ; The one block that control can come from. The entry has none: it is also reached by a call.
  function {only-predecessor Symbol} -> Symbol otherwise fail
  {only-predecessor ?l} when {not {= ?l {entry}}} where (?only) = {predecessors ?l} => ?only

  ; Every cycle has an edge that goes back, even one that can be entered in several places.
  function {goes-back? Symbol Symbol} -> Boolean
  {goes-back? ?from ?to} => {<= {position ?to} {position ?from}}

  ; The predecessors whose edge to this block goes back.
  function {latches Symbol} -> (Set Symbol)
  {latches ?l}
    => {set {filter {elements {predecessors ?l}} {fn ?from => {goes-back? ?from ?l}}} ...}

  ; A block and those that lead to it, as far back as a barrier, which is included.
  function {leading-to Symbol Symbol} -> (Set Symbol)
  {leading-to ?l ?barrier} => {walk-back {set ?barrier} ?l}

  function {walk-back (Set Symbol) Symbol} -> (Set Symbol)
  {walk-back ?seen ?l} when {has? ?seen ?l} => ?seen
  {walk-back ?seen ?l} => {fold-left {elements {predecessors ?l}} {add ?seen ?l} walk-back}

  ; The function that was studied, with other blocks.
  function {with-blocks (List Block)} -> function
  {with-blocks (?block ...)} where (function ?f ((?x ?type) ...) ?result ?_ ...) = {studied}
    => (function ?f ((?x ?type) ...) ?result ?block ...)

  ; The same, with each block replaced by what a function gives for it, in the order of `labels`.
  function {map-blocks (Block -> Block)} -> function
  {map-blocks ?change} where (?l ...) = {labels} => {with-blocks ({?change {block-at ?l}} ...)}
