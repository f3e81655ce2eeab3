# Natural loops, and a guess at how often each block runs. Call `study-loops` in place of `study`.
#
# A cycle that can be entered in several places has no header, and does not count as a loop.
format: 2
name: loops
from: ../blocks.yaml
uses: [control-flow.yaml, dominance.yaml]
functions: |
  ; The blocks of the loop that has this header. For any other block it is empty.
  state {loop Symbol} -> (Set Symbol)
  ; The headers of the loops that a block is in.
  state {around Symbol} -> (Set Symbol)

  function {study-loops function} -> ()
  {study-loops ?f} do {study-dominance ?f} do {clear! around} where (?l ...) = {labels}
    do {note-loop ?l} ... => ()

  function {note-loop Symbol} -> ()
  {note-loop ?header}
    where (?latch ...) = {filter {elements {latches ?header}} {fn ?l => {dominates? ?header ?l}}}
    where (?member ...) = {union {leading-to ?latch ?header} ...}
    do {set! {loop ?header} {set ?member ...}}
    do {set! {around ?member} {add {around ?member} ?header}} ... => ()

  function {header? Symbol} -> Boolean
  {header? ?l} => {has? {loop ?l} ?l}

  ; The header of the smallest loop that a block is in.
  function {innermost Symbol} -> Symbol otherwise fail
  {innermost ?l} where (?_ ... ?last) = {sort-by {elements {around ?l}} {fn ?h => {position ?h}}}
    => ?last

  ; Runs for each million calls, supposing that a loop goes round eight times and that any other
  ; branch goes each way as often. There is no circle here: `fixpoint` only keeps the results.
  function {frequency Symbol} -> Integer fixpoint max from 1
  {frequency ?l} where (?from ...) = {predecessors ?l}
    where ?arrivals = {+ {if {= ?l {entry}} 1000000 0} {flow ?from ?l} ...}
    => {if {header? ?l} {* 8 ?arrivals} ?arrivals}

  function {flow Symbol Symbol} -> Integer
  {flow ?from ?to} when {goes-back? ?from ?to} => 0
  {flow ?from ?to} where (?other) = {remove {successors ?from} ?to}
    where ?eighths = {if {leaves? ?from ?to} 1 {if {leaves? ?from ?other} 7 4}}
    => {quotient {* {frequency ?from} ?eighths} 8}
  {flow ?from ?_} => {frequency ?from}

  ; Whether an edge leaves a loop.
  function {leaves? Symbol Symbol} -> Boolean
  {leaves? ?from ?to} => {not {= {difference {around ?from} {around ?to}} {set}}}
