# (label top) (jump-if t out) body ... (jump top)
#   =>  (label top) (jump-if t out) (label top+) body ... (jump-unless t top+) (jump out)
#
# So a loop has its test at the bottom, and a round takes one jump.
format: 2
name: thread-jumps
about: Replace a jump by a copy of the test or return that it leads to.
from: flat
introduces: [jump-if, jump-unless, label]
rules: |
  state {code} -> (List Instruction)
  ; For a label, the position of the first instruction after it that is not itself one.
  state {landing Symbol} -> Integer
  state {label-after Integer} -> (List Symbol)

  {program ?listing ...} => {if {jumps? ?listing} {thread ?listing} ?listing} ...

  function {jumps? Instruction} -> Boolean otherwise or
  {jumps? (jump ?_)} => #t

  function {thread Entry} -> Entry
  {thread (?label ?info ?defines ?arity ?old ...)} where (?at ...) = {range 0 {size (?old ...)}}
    do {set! {code} (?old ...)} do {clear! landing} do {clear! label-after}
    do {fold-left {reverse (?at ...)} 0 note-landing} where (?new ...) = (({replace ?old ?at}) ...)
    => (?label ?info ?defines ?arity {with-label ?old ?new ?at} ...)

  function {note-landing Integer Integer} -> Integer
  {note-landing ?next ?at} where (label ?name) = {get {code} ?at} do {set! {landing ?name} ?next}
    => ?next
  {note-landing ?_ ?at} => ?at

  function {with-label Instruction (List Instruction) Integer} -> Instruction ...
  {with-label ?_ (?new ...) ?at} where (?added ...) = {label-after ?at}
    => ?new ... (label ?added) ...

  function {replace Instruction Integer} -> Instruction ...
  {replace (jump ?target) ?_} where ?exit:return = {get {code} {landing ?target}} => ?exit
  {replace (jump ?target) ?at} where ?top = {landing ?target} when {< ?top ?at}
    where ?branch@{or (jump-if ?_ ?side) (jump-unless ?_ ?side)} = {get {code} ?top}
    where ?past = {label-past ?top ?target}
    ; The copy jumps to the side that this loop runs through.
    where ?stays = {and {<= ?top {landing ?side}} {<= {landing ?side} ?at}}
    => {if ?stays ?branch {opposite ?branch ?past}}
       {if ?stays {go-to ?past {get {code} {+ ?top 1}}} {leave-for ?side ?at}}
  {replace ?other ?_} => ?other

  function {opposite Instruction Symbol} -> Instruction otherwise fail
  {opposite (jump-if ?test ?_) ?target} => (jump-unless ?test ?target)
  {opposite (jump-unless ?test ?_) ?target} => (jump-if ?test ?target)

  function {leave-for Symbol Integer} -> Instruction ...
  {leave-for ?target ?at} when {= {landing ?target} {after-labels {+ ?at 1}}} => {nothing}
  {leave-for ?target ?_} => {go-to ?target {get {code} {landing ?target}}}

  function {after-labels Integer} -> Integer
  {after-labels ?at} where (label ?name) = {get {code} ?at} => {landing ?name}
  {after-labels ?at} => ?at

  function {go-to Symbol Instruction} -> Instruction
  {go-to ?_ ?exit:return} => ?exit
  {go-to ?target ?_} => (jump ?target)

  function {label-past Integer Symbol} -> Symbol
  {label-past ?at ?_} where (?label) = {label-after ?at} => ?label
  {label-past ?at ?like} where ?new = {symbol "{?like}+"} where ?_ = {landing ?new}
    => {label-past ?at ?new}
  {label-past ?at ?like} where ?new = {symbol "{?like}+"} do {emit {label-after ?at} ?new} => ?new
examples:
  - in: |
      (p "" #f 1 (label top) (jump-unless (r 2) out) (set (r 2) (prim cdr (r 2))) (jump top)
        (label out) (return (r 2)))
    out: |
      (p "" #f 1 (label top) (jump-unless (r 2) out) (label top+) (set (r 2) (prim cdr (r 2)))
        (jump-if (r 2) top+) (label out) (return (r 2)))
