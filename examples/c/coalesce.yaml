# (mov %edi a) (mov a x) (binary add 1 x) (mov x %eax)  =>  (binary add 1 %edi) (mov %edi %eax)
#
# Two names that a `mov` joins can become one if they do not interfere. That name has the neighbours
# of both, so they are merged only where a test shows that the graph gets no harder to colour.
format: 2
name: coalesce
about: Merge the two sides of a move, so that the move can go.
from: x86
before: [colour]
uses: [interference, loop-weights, registers]
rules: |
  state {merged-into Symbol} -> Symbol
  ; The registers, and the variables with so many neighbours that they may not get one.
  state {crowded} -> Names

  ; The moves that run most often get the first chance.
  (function ?linkage ?name ?block ...) where (?x ...) = {build-graph (?block ...)}
    do {set! {crowded} {set {registers} ...}} do {reassess ?x} ...
    do {clear! merged-into} do {weigh (?block ...)}
    where ((block ?_ ?code ... ?_) ...) = {sort-by (?block ...) coldness}
    do {consider ?code} ... ...
    => (function ?linkage ?name {rename-block ?block} ...)

  function {coldness Block} -> Integer
  {coldness (block ?label ?_ ... ?_)} => {- {weight ?label}}

  function {consider Instruction} -> ()
  {consider (mov ?a:symbol ?b:symbol)} where ?x = {current ?a} where ?y = {current ?b}
    when {not {or {= ?x ?y} {has? {neighbours ?x} ?y}}}
    => {if {register? ?y} {merge-if-safe ?x ?y} {merge-if-safe ?y ?x}}
  {consider ?_} => ()

  function {current Symbol} -> Symbol
  {current ?x} where ?y = {merged-into ?x} => {current ?y}
  {current ?x} => ?x

  function {merge-if-safe Symbol Symbol} -> ()
  {merge-if-safe ?x ?into} when {not {register? ?x}}
    when {or {george? ?x ?into} {briggs? ?x ?into}} where (?y ...) = {neighbours ?x}
    do {set! {neighbours ?y} {remove {neighbours ?y} ?x}} ... do {separate ?into {neighbours ?x}}
    do {reassess ?into} => {set! {merged-into ?x} ?into}
  {merge-if-safe ?_ ?_} => ()

  ; George's test: `into` gains no crowded neighbour. To a register, other registers are no gain.
  function {george? Symbol Symbol} -> Boolean
  {george? ?x ?into} where (?y ...) = {difference {crowded-neighbours ?x} {neighbours ?into}}
    => {and {and {register? ?y} {register? ?into}} ...}

  ; Briggs's test: the merged variable has fewer crowded neighbours than there are registers.
  function {briggs? Symbol Symbol} -> Boolean
  {briggs? ?_ ?_:Register} => #f
  {briggs? ?x ?into}
    => {< {size {union {crowded-neighbours ?x} {crowded-neighbours ?into}}} {register-count}}

  function {crowded-neighbours Symbol} -> Names
  {crowded-neighbours ?x} => {intersection {neighbours ?x} {crowded}}

  ; A name that has been crowded stays so, which errs on the safe side.
  function {reassess Symbol} -> ()
  {reassess ?x}
    => {if {< {size {neighbours ?x}} {register-count}} () {set! {crowded} {add {crowded} ?x}}}

  function {rename-block Block} -> Block
  {rename-block (block ?label ?code ... ?exit)}
    => (block ?label {if-useful {rename ?code}} ... {rename ?exit})

  function {rename Place} -> Place otherwise map
  {rename ?x:symbol} => {current ?x}

  function {if-useful Instruction} -> Instruction ...
  {if-useful (mov ?x ?x)} => {nothing}
  {if-useful ?instruction} => ?instruction
examples:
  - in: (function external f (block b (mov %edi a) (mov a x) (binary add 1 x) (mov x %eax) (ret)))
    out: (function external f (block b (binary add 1 %edi) (mov %edi %eax) (ret)))
  # `a` is still needed after `x` has changed.
  - in: (function external f (block b (mov 1 a) (mov a x) (binary add 1 x) (cmp a x) (ret)))
    out: (function external f (block b (mov 1 a) (mov a x) (binary add 1 x) (cmp a x) (ret)))
