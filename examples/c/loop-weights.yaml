# A guess at how often each block runs: eight times as often for each loop around it. Blocks are in
# the order of the source, so a loop reaches from the target of a backward jump to the last one.
format: 2
name: loop-weights
from: x86
uses: [graph]
functions: |
  state {position Symbol} -> Integer
  state {last-jump-to Symbol} -> Integer otherwise -1
  state {weight Symbol} -> Integer

  function {weigh (List Block)} -> ()
  {weigh ((block ?label ?_ ... ?exit) ...)} where (?n ...) = {range 0 {size (?label ...)}}
    do {set! {position ?label} ?n} ... do {clear! last-jump-to}
    do {note-jumps {targets ?exit} ?n} ... do {fold-left (?label ...) () weigh-block} => ()

  function {note-jumps (List Symbol) Integer} -> ()
  {note-jumps (?label ...) ?n} do {set! {last-jump-to ?label} ?n} ... => ()

  ; The list has the positions at which the loops that are open end.
  function {weigh-block (List Integer) Symbol} -> (List Integer)
  {weigh-block ?ends ?label} where ?here = {position ?label}
    where ?open = {filter ({last-jump-to ?label} ?ends ...) {fn ?end => {>= ?end ?here}}}
    do {set! {weight ?label} {shift-left 1 {* 3 {min {size ?open} 8}}}} => ?open
