format: 2
name: strict-ssa
about: Each variable has one definition, which dominates its uses. Phis come first and match the edges.
from: ssa
uses: [flow]
checker: |
  state {length Symbol} -> Integer
  ; The block and position of a definition.
  state {sites} -> (Map Symbol (Symbol Integer))

  {program ?p ...} do {check ?p} ... => ()

  function {check Proc} -> ()
  {check (proc ?b ...)} do {load (?b ...)} do {set! {sites} {map}}
    do {define-all ?b} ... do {check-block ?b} ... => ()

  function {define-all Block} -> ()
  {define-all (block ?l ?i ... ?_)} where (?k ...) = {range 0 {size (?i ...)}}
    do {set! {length ?l} {size (?i ...)}} do {define ?i ?l ?k} ... => ()

  function {define Instr Symbol Integer} -> ()
  {define ?i@{or (set ?x ?_) (phi ?x ?_ ...)} ?l ?k}
    => {if {has? {sites} ?x} {error ?i "`{?x}` is defined twice"} {set! {sites} {put {sites} ?x (?l ?k)}}}
  {define ?_ ?_ ?_} => ()

  function {check-block Block} -> ()
  {check-block ?b@(block ?l ?_ ... ?_)} when {not {reachable? ?l}} => {error ?b "`{?l}` is unreachable"}
  {check-block (block ?_ ?_ ... {not ?_:phi} ?p:phi ?_ ... ?_)} => {error ?p "a phi follows an instruction"}
  {check-block (block ?l ?i ... ?exit)} where ?n = {size (?i ...)} where (?k ...) = {range 0 ?n}
    do {check-instr ?i ?l ?k} ... => {check-uses ?exit ?l ?n}

  function {check-instr Instr Symbol Integer} -> ()
  {check-instr ?p@(phi ?_ (?from ?_) ...) ?l ?_}
    when {or {= ?l {entry}} {not {= {sort (?from ...)} {elements {preds ?l}}}}}
    => {error ?p "this phi does not match the edges into `{?l}`"}
  {check-instr (phi ?_ (?from ?a) ...) ?_ ?_} do {check-uses ?a ?from {length ?from}} ... => ()
  {check-instr ?i ?l ?k} => {check-uses ?i ?l ?k}

  function {check-uses Atom Symbol Integer} -> () otherwise each
  {check-uses ?x:symbol ?l ?k} when {not {available? ?x ?l ?k}}
    => {error ?x "no definition of `{?x}` dominates this use"}

  function {available? Symbol Symbol Integer} -> Boolean
  {available? ?x ?l ?k} where (?home ?at) = {get {sites} ?x}
    => {if {= ?home ?l} {< ?at ?k} {dominates? ?home ?l}}
  {available? ?_ ?_ ?_} => #f
examples:
  - in: (proc (block a (set x 1) (set x 2) (return)))
    error: defined twice
  - in: (proc (block a (branch 1 b c)) (block b (set x 1) (jump c)) (block c (print x) (return)))
    error: no definition of `x` dominates
  - in: (proc (block a (branch 1 b c)) (block b (jump c)) (block c (phi x (a 1)) (return)))
    error: does not match the edges
