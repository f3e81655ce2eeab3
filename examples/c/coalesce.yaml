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

  {program ?top ...} => {coalesce ?top} ...

  ; The moves that run most often get the first chance.
  function {coalesce Top} -> Top
  {coalesce (function ?linkage ?name ?block ...)} where (?x ...) = {build-graph (?block ...)}
    do {set! {merged-into ?x} ?x} ... do {weigh (?block ...)}
    where ((block ?_ ?code ... ?_) ...)
        = {sort-by (?block ...) {fn (block ?label ?_ ... ?_) => {- {weight ?label}}}}
    do {consider ?code} ... ...
    => (function ?linkage ?name {rename-block ?block} ...)
  {coalesce ?static} => ?static

  function {consider Instruction} -> ()
  {consider (mov ?a:symbol ?b:symbol)} where ?x = {current ?a} where ?y = {current ?b}
    when {not {or {= ?x ?y} {has? {neighbours ?x} ?y}}}
    => {if {register? ?x} {merge-if-safe ?y ?x} {merge-if-safe ?x ?y}}
  {consider ?_} => ()

  function {current Symbol} -> Symbol
  {current ?x} where ?y = {merged-into ?x} when {not {= ?x ?y}} => {current ?y}
  {current ?x} => ?x

  function {merge-if-safe Symbol Symbol} -> ()
  {merge-if-safe ?x ?into} when {not {register? ?x}} when {or {george? ?x ?into} {briggs? ?x ?into}}
    where (?y ...) = {neighbours ?x} do {set! {neighbours ?y} {remove {neighbours ?y} ?x}} ...
    do {separate ?into {neighbours ?x}} => {set! {merged-into ?x} ?into}
  {merge-if-safe ?_ ?_} => ()

  ; George's test: `into` gains no crowded neighbour. Registers all interfere with each other.
  function {george? Symbol Symbol} -> Boolean
  {george? ?x ?into} where (?y ...) = {difference {neighbours ?x} {neighbours ?into}}
    => {and {if {register? ?y} {register? ?into} {not {crowded? ?y}}} ...}

  ; Briggs's test: the merged variable has fewer crowded neighbours than there are registers.
  function {briggs? Symbol Symbol} -> Boolean
  {briggs? ?_ ?into} when {register? ?into} => #f
  {briggs? ?x ?into} where ?both = {union {neighbours ?x} {neighbours ?into}}
    => {< {size {filter {elements ?both} crowded?}} {register-count}}

  ; Any other name is sure to get a register, whatever its neighbours get.
  function {crowded? Symbol} -> Boolean
  {crowded? ?x} => {or {>= {size {neighbours ?x}} {register-count}} {register? ?x}}

  function {rename-block Block} -> Block
  {rename-block (block ?label ?code ... ?exit)} => (block ?label {if-useful {rename ?code}} ... ?exit)

  function {rename Place} -> Place otherwise map
  {rename ?x:symbol} => {current ?x}

  function {if-useful Instruction} -> Instruction ...
  {if-useful (mov ?x ?x)} => {nothing}
  {if-useful ?instruction} => ?instruction
examples:
  - in: (function external f (block b (mov %edi a) (mov a x) (binary add 1 x) (mov x %eax) (ret)))
    out: (function external f (block b (binary add 1 %edi) (mov %edi %eax) (ret)))
