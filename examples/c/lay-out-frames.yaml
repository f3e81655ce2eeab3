# (function ... (mov %ebx (slot 0)) ... (ret))
#   =>  (procedure ... (push %ebx) (grow-stack 16) (mov %ebx (stack 0)) ...
#                      (grow-stack -16) (pop %ebx) (ret))
#
# %rsp stays put in the body, so no frame pointer is needed. From %rsp upwards lie the outgoing
# arguments, the slots, padding, the saved registers, the return address and the incoming arguments.
format: 2
name: lay-out-frames
about: Give each function a stack frame, and save the registers that belong to its caller.
from: x86
after: [colour]
removes: [function, slot, incoming, outgoing]
uses: [registers]
rules: |
  ; The offsets of the first slot and of the first incoming argument.
  type Frame = (Integer Integer)

  (function ?linkage ?name ?block ...)
    where ?places = {places (?block ...) {set}}
    where (?saved ...) = {filter {callee-saved} {fn ?r => {has? ?places ?r}}}
    where (?restored ...) = {reverse (?saved ...)}
    where (?place ...) = ?places
    where ?slots-start = {max 0 {outgoing-end ?place} ...}
    where ?slots-end = {+ ?slots-start {max 0 {slot-end ?place} ...}}
    ; A call needs %rsp at a multiple of 16, as it was before the return address was pushed.
    where ?pushed = {+ 8 {* 8 {size (?saved ...)}}}
    where ?padding = {if {calls? (?block ...)} {modulo {- 0 ?pushed ?slots-end} 16} 0}
    where ?size = {+ ?slots-end ?padding}
    where ?epilogue = ({grow {- ?size}} (pop ?restored) ...)
    where ((block ?label ?_ ... ?_) ?_ ...) = (?block ...)
    => (procedure ?linkage ?name
         (block {fresh-symbol prologue} (push ?saved) ... {grow ?size} (jump ?label))
         {leave-by ?epilogue {locate ?block (?slots-start {+ ?size ?pushed})}} ...)

  function {places Place (Set Place)} -> (Set Place) otherwise thread
  {places ?place ?so-far} => {add ?so-far ?place}

  function {calls? Instruction} -> Boolean otherwise or
  {calls? ?_:call} => #t

  ; An argument takes 8 bytes, and a slot 4.
  function {outgoing-end Place} -> Integer ...
  {outgoing-end (outgoing ?n)} => {* 8 {+ ?n 1}}
  {outgoing-end ?_} => {nothing}

  function {slot-end Place} -> Integer ...
  {slot-end (slot ?n)} => {* 4 {+ ?n 1}}
  {slot-end ?_} => {nothing}

  function {locate Memory Frame} -> Memory otherwise map
  {locate (outgoing ?n) ?_} => (stack {* 8 ?n})
  {locate (slot ?n) (?slots ?_)} => (stack {+ ?slots {* 4 ?n}})
  {locate (incoming ?n) (?_ ?incoming)} => (stack {+ ?incoming {* 8 ?n}})

  function {grow Integer} -> Instruction ...
  {grow ?bytes} => {if {= ?bytes 0} {nothing} (grow-stack ?bytes)}

  function {leave-by (List Instruction) Block} -> Block
  {leave-by ?epilogue (block ?label ?code ... (ret))}
    => (block ?label ?code ... ?epilogue ... (ret))
  {leave-by ?_ ?block} => ?block
examples:
  - in: (function external f (block b (mov (incoming 0) %ebx) (mov %ebx (slot 0)) (call g 0) (ret)))
    out: |
      (procedure external f
        (block prologue.1 (push %ebx) (grow-stack 16) (jump b))
        (block b (mov (stack 32) %ebx) (mov %ebx (stack 0)) (call g 0)
                 (grow-stack -16) (pop %ebx) (ret)))
