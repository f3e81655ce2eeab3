# Two names interfere if one is written while the other is live. They are then neighbours in the
# graph, and cannot share a register.
format: 2
name: interference
from: x86
uses: [liveness, graph, registers]
functions: |
  state {neighbours Symbol} -> Names

  ; Gives the variables of a function, and sets the neighbours of those and of the registers.
  function {build-graph (List Block)} -> Names
  {build-graph ?blocks@(?block@(block ?_ ?_ ... ?exit) ...)} do {index ?blocks}
    where (?live ...) = ({live-at-exit ?exit} ...)
    do {clear! neighbours} do {connect-block ?block ?live} ... => {variables ?blocks {set}}

  function {variables Place Names} -> Names otherwise thread
  {variables ?x:symbol ?so-far} => {if {register? ?x} ?so-far {add ?so-far ?x}}

  function {connect-block Block Names} -> Names
  {connect-block (block ?_ ?code ... ?_) ?live} => {fold-left {reverse (?code ...)} ?live connect}

  ; After a `mov` both names hold the same value, so that alone does not keep them apart.
  function {connect Names Instruction} -> Names
  {connect ?live ?instruction@(mov ?a:symbol ?x:symbol)} do {separate ?x {remove ?live ?a}}
    => {live-before ?live ?instruction}
  {connect ?live ?instruction} where (?x ...) = ({writes ?instruction}) do {separate ?x ?live} ...
    => {live-before ?live ?instruction}

  function {separate Symbol Names} -> ()
  {separate ?x ?others} where ?new = {remove {difference ?others {neighbours ?x}} ?x}
    where (?y ...) = ?new do {set! {neighbours ?y} {add {neighbours ?y} ?x}} ...
    => {set! {neighbours ?x} {union {neighbours ?x} ?new}}
