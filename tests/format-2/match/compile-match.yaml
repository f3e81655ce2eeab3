format: 2
name: compile-match
about: Compile each match to a decision tree, and warn of clauses that no leaf reaches.
from: ml
to: trees
uses: [signatures]
rules: |
  ; A row holds the tests still to make, the occurrence that each variable names, and the clause with its label.
  type Test = (Local Pattern)
  type Row = (row (List Test) (Map Local Local) Local Clause)
  type Head = (tagged Symbol) | (literally Literal)

  state {reached} -> (Set Local)

  {program ?item ...} do {declare ?item} ... => {lower ?item} ...

  function {lower Item} -> Item otherwise map
  function {lower Expr} -> Expr otherwise map
  {lower (match ?e ?clause ...)}
    where ?s = {fresh s} where (?k ...) = {fresh-for k (?clause ...)}
    where ?tree = {decide ((row ((?s {pattern-of ?clause})) {map} ?k ?clause) ...)}
    => (let ?s {lower ?e} {share ((?k ?clause) ...) ?tree})

  function {pattern-of Clause} -> Pattern
  {pattern-of {or (case ?p ?_) (case ?p when ?_ ?_)}} => ?p

  ; Each body that is reached becomes a join point.
  function {share (List (Local Clause)) trees.Expr} -> Expr
  {share () ?tree} => ?tree
  {share ((?k ?clause@{or (case ?_ ?body) (case ?_ when ?_ ?body)}) ?rest ...) ?tree} when {has? {reached} ?k}
    => (join (?k {binders ?clause} ...) {lower ?body} {share (?rest ...) ?tree})
  {share ((?_ ?clause) ?rest ...) ?tree} do {warn ?clause "this clause is unreachable"} => {share (?rest ...) ?tree}

  function {decide (List Row)} -> Expr
  {decide (?row ...)} => {choose ({normalise ?row} ... ...)}

  ; Rows in which every test is a constructor or a literal.
  function {normalise Row} -> (List Row)
  {normalise (row (?a ... (?_ (any)) ?b ...) ?names ?k ?c)} => {normalise (row (?a ... ?b ...) ?names ?k ?c)}
  {normalise (row (?a ... (?o ?x:local) ?b ...) ?names ?k ?c)} => {normalise (row (?a ... ?b ...) {put ?names ?x ?o} ?k ?c)}
  {normalise (row (?a ... (?o (as ?p ?x)) ?b ...) ?names ?k ?c)}
    => {normalise (row (?a ... (?o ?p) ?b ...) {put ?names ?x ?o} ?k ?c)}
  {normalise (row (?a ... (?o (or ?p ?q)) ?b ...) ?names ?k ?c)}
    => {append {normalise (row (?a ... (?o ?p) ?b ...) ?names ?k ?c)}
               {normalise (row (?a ... (?o ?q) ?b ...) ?names ?k ?c)}}
  {normalise ?row} => (?row)

  function {choose (List Row)} -> Expr
  {choose ()} => (fail)
  {choose ((row () ?names ?k ?c@(case ?_ ?_)) ?_ ...)} => {leaf ?k ?c ?names}
  ; A guard that fails rules out the clause's other alternatives too.
  {choose ((row () ?names ?k ?c@(case ?_ when ?guard ?_)) ?rest ...)}
    => (if {rename {lower ?guard} ?names}
           {leaf ?k ?c ?names}
           {choose {filter (?rest ...) {fn (row ?_ ?_ ?other ?_) => {not {= ?other ?k}}}}})
  {choose ?rows@((row ((?o ?_) ?_ ...) ?_ ?_ ?_) ?_ ...)}
    where (?row ...) = ?rows where (?head ...) = {distinct {append {heads ?o ?row} ...}}
    => (switch ?o {arm ?o ?head ?rows} ... {default ?o (?head ...) ?rows})

  function {leaf Local Clause (Map Local Local)} -> Expr
  {leaf ?k ?c ?names} where (?x ...) = {binders ?c} do {set! {reached} {add {reached} ?k}}
    => (jump ?k {get ?names ?x} ...)

  function {rename trees.Expr (Map Local Local)} -> Expr
  {rename ?e ?names} => {fold-left {entries ?names} ?e {fn ?in (?x ?o) => {substitute ?x ?o ?in}}}

  function {heads Local Row} -> (List Head)
  {heads ?o (row (?_ ... (?o (is ?tag ?_ ...)) ?_ ...) ?_ ?_ ?_)} => ((tagged ?tag))
  {heads ?o (row (?_ ... (?o ?n:Literal) ?_ ...) ?_ ?_ ?_)} => ((literally ?n))
  {heads ?_ ?_} => ()

  function {arm Local Head (List Row)} -> Arm
  {arm ?o ?head@(tagged ?tag) (?row ...)} where ?fields = {fresh-for f {fields-of ?tag}}
    => (tag ?tag (?fields ...) {decide {append {specialise ?o ?head ?fields ?row} ...}})
  {arm ?o ?head@(literally ?n) (?row ...)} => (equal ?n {decide {append {specialise ?o ?head () ?row} ...}})

  ; What is left of a row once the occurrence is known to have this head.
  function {specialise Local Head (List Local) Row} -> (List Row)
  {specialise ?o (tagged ?tag) (?f ...) (row (?a ... (?o (is ?tag ?p ...)) ?b ...) ?names ?k ?c)}
    => ((row (?a ... (?f ?p) ... ?b ...) ?names ?k ?c))
  {specialise ?o (literally ?n) ?_ (row (?a ... (?o ?n) ?b ...) ?names ?k ?c)} => ((row (?a ... ?b ...) ?names ?k ?c))
  {specialise ?o ?_ ?_ ?row} => {if {ignores? ?o ?row} (?row) ()}

  function {default Local (List Head) (List Row)} -> Arm ...
  {default ?_ ?heads ?_} when {complete? ?heads} => {nothing}
  {default ?o ?_ ?rows} => (else {choose {filter ?rows {fn ?row => {ignores? ?o ?row}}}})

  function {ignores? Local Row} -> Boolean
  {ignores? ?o ?row} => {= {heads ?o ?row} ()}

  function {complete? (List Head)} -> Boolean
  {complete? ?heads@((tagged ?tag) ?_ ...)} => {= {size ?heads} {size {tags-of {type-of-tag ?tag}}}}
  {complete? ((literally ?_:boolean) ?_)} => #t
  {complete? ?_} => #f
examples:
  # A complete switch has no default, and an or-pattern's sides share one body.
  - in: |
      (data t (A int) (B int))
      (show (match (make A 1) (case (or (is A x) (is B x)) x)))
    out: |
      (data t (A int) (B int))
      (show (let s (make A 1) (join (k x) x (switch s (tag A (a) (jump k a)) (tag B (b) (jump k b))))))
  # A guard that fails goes on to the next clause, or to failure.
  - in: (show (match 1 (case (as 0 n) when (< n 1) n)))
    out: (show (let s 1 (join (k n) n (switch s (equal 0 (if (< s 1) (jump k s) (fail))) (else (fail))))))
  - in: |
      (show (match #t (case #t 1) (case #f 2) (case (any) 3)))
    warning: unreachable
  - in: |
      (show (match 1 (case x when #t 1) (case y 2) (case 0 3) (case 1 4)))
    warning: [unreachable, unreachable]
