format: 2
name: to-ssa
about: Place phis at iterated dominance frontiers, and rename down the dominator tree.
from: cfg
to: ssa
uses: [flow]
rules: |
  type Names = (Map Symbol Atom)
  state {phis Symbol} -> (Map Symbol Symbol)   ; for a block: each variable with a phi, and its new name
  state {names-out Symbol} -> Names
  state {renamed Symbol} -> (List Instr)

  {program ?p ...} => {convert ?p} ...

  ; A new entry block makes sure that no edge leads to the entry.
  function {convert Proc} -> Proc
  {convert (proc ?b ...)} where (?all ...) = ((block {fresh-symbol start} (jump {label-of {get (?b ...) 0}})) ?b ...)
    do {load (?all ...)} do {clear! phis}
    where (?l ...) = {filter ({label-of ?all} ...) reachable?}
    do {place ?l} ... do {rename-block {entry} {map}}
    => (proc {rebuild ?l} ...)

  function {iterated Symbol} -> (Set Symbol) fixpoint union
  {iterated ?l} where (?y ...) = {frontier ?l} => {union {frontier ?l} {iterated ?y} ...}

  function {place Symbol} -> ()
  {place ?l} where (?x ...) = {writes {block-at ?l}} do {place-for ?x {iterated ?l}} ... => ()

  function {place-for Symbol (Set Symbol)} -> ()
  {place-for ?x (?y ...)} do {set! {phis ?y} {put {phis ?y} ?x {fresh-symbol ?x}}} ... => ()

  function {rename-block Symbol Names} -> ()
  {rename-block ?l ?in} where (block ?_ ?i ... ?_) = {block-at ?l}
    where (?code ?out) = {rename-instr (?i ...) {union {phis ?l} ?in}}
    where (?c ...) = {children ?l}
    do {set! {renamed ?l} ?code} do {set! {names-out ?l} ?out} do {rename-block ?c ?out} ... => ()

  function {rename-instr Instr Names} -> (Instr Names) otherwise thread
  {rename-instr (set ?x ?e) ?names} where ?new = {fresh-symbol ?x}
    => ((set ?new {rename ?e ?names}) {put ?names ?x ?new})
  {rename-instr (print ?a) ?names} => ((print {rename ?a ?names}) ?names)

  function {rename Atom Names} -> Atom otherwise map
  {rename ?x:symbol ?names} => {get-or ?names ?x 0}

  function {rebuild Symbol} -> Block
  {rebuild ?l} where (block ?_ ?_ ... ?exit) = {block-at ?l} where ((?x ?new) ...) = {phis ?l}
    => (block ?l {phi-for ?x ?new {preds ?l}} ... {renamed ?l} ... {rename ?exit {names-out ?l}})

  function {phi-for Symbol Symbol (Set Symbol)} -> Instr
  {phi-for ?x ?new (?p ...)} => (phi ?new (?p {rename ?x {names-out ?p}}) ...)
examples:
  - in: |
      (proc (block a (set x 1) (branch x b c)) (block b (set x 2) (jump c)) (block c (print x) (return)))
    out: |
      (proc
        (block start.1 (jump a))
        (block a (set x.1 1) (branch x.1 b c))
        (block b (set x.2 2) (jump c))
        (block c (phi x.3 (a x.1) (b x.2)) (print x.3) (return)))
  - in: |
      (proc (block a (set i (add i 1)) (jump a)) (block dead (set i 7) (jump a)))
    out: |
      (proc
        (block start.1 (jump a))
        (block a (phi i.1 (a i.2) (start.1 0)) (set i.2 (add i.1 1)) (jump a)))
  # The phi in `d` needs the iterated frontier.
  - in: |
      (proc
        (block a (branch 1 b d))
        (block b (branch 1 s c))
        (block s (set x 1) (jump c))
        (block c (jump d))
        (block d (print x) (return)))
    out: |
      (proc
        (block start.1 (jump a))
        (block a (branch 1 b d))
        (block b (branch 1 s c))
        (block s (set x.1 1) (jump c))
        (block c (phi x.2 (b 0) (s x.1)) (jump d))
        (block d (phi x.3 (a 0) (c x.2)) (print x.3) (return)))
