# What x86 code does, before and after registers are allocated.
#
# It holds the code to the calling convention. A call leaves junk in the caller-saved registers and
# the flags, a procedure has to put back the others, and the stack has to be aligned. Junk can be
# pushed and popped, but any other use of it is undefined.
format: 2
name: x86-meaning
from: x86
uses: [library-meaning]
functions: |
  type Word = Integer | junk | (callers Symbol) | return-address

  state {definition Symbol} -> Top
  state {block-at Symbol Symbol} -> Block
  state {following Symbol Symbol} -> Symbol
  state {static Symbol} -> Integer
  state {register Symbol} -> Word otherwise junk
  ; The sign of the last comparison, if no instruction has changed the flags since.
  state {flags} -> Word otherwise junk
  ; What belongs to one call and is not yet on the stack: variables, slots and arguments.
  state {frame} -> (Map Place Word)
  state {rsp} -> Integer otherwise 0
  state {memory Integer} -> Word otherwise junk

  {program ?top ...} do {load ?top} ... where (?r ...) = {preserved}
    do {set! {register ?r} (callers ?r)} ... do {invoke main main 0} => {read %eax}

  function {load Top} -> ()
  {load (static ?_ ?x ?n)} => {set! {static ?x} ?n}
  {load ?f@{or (function ?_ ?name ?block ...) (procedure ?_ ?name ?block ...)}}
    where ((block ?label ?_ ... ?_) ...) = (?block ...) where (?_ ?next ...) = (?label ... none)
    do {set! {block-at ?name ?label} ?block} ... do {set! {following ?name ?label} ?next} ...
    => {set! {definition ?name} ?f}

  function {preserved} -> (List Symbol)
  {preserved} => (%ebx %ebp %r12d %r13d %r14d %r15d)

  function {for-arguments} -> (List Symbol)
  {for-arguments} => (%edi %esi %edx %ecx %r8d %r9d)

  function {invoke Tree Symbol Integer} -> ()
  {invoke ?place ?_ ?_} when {not {= {modulo {rsp} 16} 0}}
    => {undefined ?place "the stack is not aligned to 16 bytes at this call"}
  {invoke ?_ ?name ?_} where (function ?_ ?_ ?entry ?_ ...) = {definition ?name}
    where (?r ...) = {preserved} where (?old ...) = ({register ?r} ...) where ?callers = {frame}
    do {set! {frame} {map {handed-over ?callers 0} ...}} do {run ?entry ?name}
    do {set! {frame} ?callers} do {set! {register ?r} ?old} ... => ()
  {invoke ?place ?name ?_} where (procedure ?_ ?_ ?entry ?_ ...) = {definition ?name}
    where (?r ...) = {preserved} where ?old = ({register ?r} ...)
    do {push return-address} do {run ?entry ?name}
    do {if {= {pop} return-address} () {undefined ?place "`{?name}` lost its return address"}}
    => {if {= ?old ({register ?r} ...)} () {undefined ?place "`{?name}` changed a saved register"}}
  {invoke ?place ?name ?count} where (?n ...) = {range 0 ?count}
    => {write %eax {call-library ?place ?name ({read {get {for-arguments} ?n}} ...)}}

  function {handed-over (Map Place Word) Integer} -> (List (Place Word))
  {handed-over ?frame ?n} where ?word = {get ?frame (outgoing ?n)}
    => (((incoming ?n) ?word) {handed-over ?frame {+ ?n 1}} ...)
  {handed-over ?_ ?_} => ()

  function {run Block Symbol} -> ()
  {run (block ?label ?code ... ?exit) ?f} do {step ?code} ...
    do {tally instructions {+ {size (?code ...)} {if {matches? ?exit (fall)} 0 1}}}
    => {leave ?exit ?f ?label}

  function {leave Exit Symbol Symbol} -> ()
  {leave (ret) ?_ ?_} => ()
  {leave (jump ?label) ?f ?_} => {run {block-at ?f ?label} ?f}
  {leave (dispatch ?a ?label ...) ?f ?_} => {run {block-at ?f {get (?label ...) {read ?a}}} ?f}
  {leave (fall) ?f ?here} => {run {block-at ?f {following ?f ?here}} ?f}
  {leave (branch ?cc ?then ?else) ?f ?_} => {run {block-at ?f {if {holds? ?cc} ?then ?else}} ?f}
  {leave (branch-or-fall ?cc ?then) ?f ?here}
    => {run {block-at ?f {if {holds? ?cc} ?then {following ?f ?here}}} ?f}

  function {step Instruction} -> ()
  {step (mov ?a ?x)} => {write ?x {read ?a}}
  {step (binary ?op ?a ?x)} do {set! {flags} junk}
    => {write ?x {signed 32 {operate ?op {read ?x} {read ?a}}}}
  {step (cmp ?a ?b)} => {set! {flags} {- {read ?b} {read ?a}}}
  {step (set ?cc ?x)} => {write ?x {if {holds? ?cc} 1 0}}
  {step (cdq)} => {write %edx {shift-right {read %eax} 31}}
  {step ?i@(idiv ?a)} do {set! {flags} junk}
    => {divide ?i {+ {shift-left {read %edx} 32} {unsigned 32 {read %eax}}} {read ?a}}
  {step (imul ?a)} where ?product = {* {read %eax} {read ?a}} do {set! {flags} junk}
    do {write %eax {signed 32 ?product}} => {write %edx {shift-right ?product 32}}
  {step ?i@(call ?f ?count)} do {invoke ?i ?f ?count}
    where (?r ...) = ({for-arguments} ... %r10d %r11d) do {set! {register ?r} junk} ...
    => {set! {flags} junk}
  {step (push ?r)} => {push {register ?r}}
  {step (pop ?r)} => {set! {register ?r} {pop}}
  {step (grow-stack ?bytes)} do {set! {flags} junk} => {set! {rsp} {- {rsp} ?bytes}}

  function {operate Mnemonic Integer Integer} -> Integer
  {operate add ?x ?a} => {+ ?x ?a}
  {operate sub ?x ?a} => {- ?x ?a}
  {operate imul ?x ?a} => {* ?x ?a}
  {operate and ?x ?a} => {bit-and ?x ?a}
  {operate or ?x ?a} => {bit-or ?x ?a}
  {operate xor ?x ?a} => {bit-xor ?x ?a}
  {operate sal ?x ?a} => {shift-left ?x {bit-and ?a 31}}
  {operate sar ?x ?a} => {shift-right ?x {bit-and ?a 31}}

  function {divide Instruction Integer Integer} -> ()
  {divide ?_ ?a ?b} where ?q = {quotient ?a ?b} when {= ?q {signed 32 ?q}}
    do {write %eax ?q} => {write %edx {remainder ?a ?b}}
  {divide ?i ?_ ?_} => {undefined ?i "this division traps"}

  function {holds? Condition} -> Boolean
  {holds? ?cc} when {= {flags} junk} => {undefined ?cc "the flags hold no comparison"}
  {holds? e} => {= {flags} 0}
  {holds? ne} => {not {= {flags} 0}}
  {holds? l} => {< {flags} 0}
  {holds? le} => {<= {flags} 0}
  {holds? g} => {> {flags} 0}
  {holds? ge} => {>= {flags} 0}

  ; Memory is kept in words of 4 bytes, and a push fills two.
  function {push Word} -> ()
  {push ?word} do {set! {rsp} {- {rsp} 8}} do {set! {memory {rsp}} ?word}
    => {set! {memory {+ {rsp} 4}} junk}

  function {pop} -> Word
  {pop} where ?word = {if {= {memory {+ {rsp} 4}} junk} {memory {rsp}} junk}
    do {set! {rsp} {+ {rsp} 8}} => ?word

  function {read Operand} -> Integer
  {read ?a} where ?n:integer = {contents ?a} => ?n
  {read ?a} => {undefined ?a "`{?a}` holds no value"}

  function {contents Operand} -> Word
  {contents ?n:integer} => ?n
  {contents ?r:Register} => {register ?r}
  {contents (global ?x)} => {static ?x}
  {contents (stack ?offset)} => {memory {+ {rsp} ?offset}}
  {contents ?place:Place} => {get-or {frame} ?place junk}

  function {write Place Integer} -> ()
  {write ?r:Register ?n} => {set! {register ?r} ?n}
  {write (global ?x) ?n} => {set! {static ?x} ?n}
  {write (stack ?offset) ?n} => {set! {memory {+ {rsp} ?offset}} ?n}
  {write ?place ?n} => {set! {frame} {put {frame} ?place ?n}}
