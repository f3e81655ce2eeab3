format: 2
name: flow
about: Edges and dominance, for the procedure that `load` was last given.
from: cfg
functions: |
  state {entry} -> Symbol
  state {block-at Symbol} -> from.Block
  state {succs Symbol} -> (Set Symbol)
  state {preds Symbol} -> (Set Symbol)
  state {idoms} -> (Map Symbol Symbol)

  ; Edges out of unreachable blocks are left out of `preds`.
  function {load (List Block)} -> ()
  {load (?b ...)} where (?l ...) = ({label-of ?b} ...)
    do {clear! preds} do {set! {block-at ?l} ?b} ...
    do {set! {entry} {get (?l ...) 0}}
    do {set! {succs ?l} {targets ?b}} ...
    do {set! {idoms} {dominators {map (?l {succs ?l}) ...} {entry}}}
    where (?live ...) = {filter (?l ...) reachable?}
    where ((?to ...) ...) = ({succs ?live} ...)
    do {set! {preds ?to} {add {preds ?to} ?live}} ... ...
    => ()

  function {label-of Block} -> Symbol
  {label-of (block ?l ?_ ... ?_)} => ?l

  function {targets Exit} -> (Set Symbol) otherwise union
  {targets (jump ?l)} => {set ?l}
  {targets (branch ?_ ?a ?b)} => {set ?a ?b}

  function {reachable? Symbol} -> Boolean
  {reachable? ?l} => {or {= ?l {entry}} {has? {idoms} ?l}}

  function {dominates? Symbol Symbol} -> Boolean
  {dominates? ?a ?b} => {or {= ?a ?b} {strictly-dominates? ?a ?b}}

  function {strictly-dominates? Symbol Symbol} -> Boolean
  {strictly-dominates? ?a ?b} => {and {has? {idoms} ?b} {dominates? ?a {get {idoms} ?b}}}

  function {children Symbol} -> (List Symbol)
  {children ?l} => {filter {keys {idoms}} {fn ?c => {= {get {idoms} ?c} ?l}}}

  ; Cytron et al.: the successors and the children's frontiers, less what the block strictly dominates.
  function {frontier Symbol} -> (Set Symbol) fixpoint union
  {frontier ?l} where (?c ...) = {children ?l}
    where ?near = {elements {union {succs ?l} {frontier ?c} ...}}
    => {set {filter ?near {fn ?y => {not {strictly-dominates? ?l ?y}}}} ...}

  function {writes Instr} -> (Set Symbol) otherwise union
  {writes (set ?x ?_)} => {set ?x}
