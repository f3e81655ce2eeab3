# A block dominates another if every path from the entry to that one goes through it.
#
# Call `study-dominance` in place of `study`.
format: 2
name: dominance
from: ../blocks.yaml
uses: [control-flow.yaml]
functions: |
  ; The nearest dominator of each block but the entry.
  state {parents} -> (Map Symbol Symbol)
  state {children Symbol} -> (List Symbol)

  function {study-dominance function} -> ()
  {study-dominance ?f} do {study ?f} where (?l ...) = {labels}
    do {set! {parents} {dominators {map (?l {successors ?l}) ...} {entry}}}
    do {clear! children} where ((?child ?parent) ...) = {parents}
    do {emit {children ?parent} ?child} ... => ()

  function {dominates? Symbol Symbol} -> Boolean
  {dominates? ?a ?a} => #t
  {dominates? ?a ?b} => {and {< {position ?a} {position ?b}} {dominates? ?a {get {parents} ?b}}}
