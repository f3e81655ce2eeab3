# What one instruction reads, writes and may do.
format: 2
name: instructions
from: ../blocks.yaml
functions: |
  ; These two also take whatever holds instructions, such as a block or a list.
  function {reads Operand} -> (Set Symbol) otherwise union
  {reads ?x:symbol} => {set ?x}

  function {writes Step} -> (Set Symbol) otherwise union
  {writes (set ?x ?_ ?_)} => {set ?x}

  ; Whether it may be left out, or run where it was not: it ends, cannot fail and prints nothing.
  function {harmless? Operation} -> Boolean
  {harmless? (div ?_ ?n:integer)} => {not {= ?n 0}}
  {harmless? {or ?_:div ?_:call}} => #f
  {harmless? ?_} => #t

  ; Puts other operands in place of the variables that are read.
  function {replace-reads Operand (Map Symbol Operand)} -> Operand otherwise map
  {replace-reads ?x:symbol ?new} => {get-or ?new ?x ?x}

  ; Renames variables, both where they are read and where they are written.
  function {rename Step (Map Symbol Symbol)} -> Step otherwise map
  {rename (set ?x ?type ?e) ?new} => (set {get-or ?new ?x ?x} ?type {rename ?e ?new})
  function {rename Operand (Map Symbol Symbol)} -> Operand otherwise map
  {rename ?x:symbol ?new} => {get-or ?new ?x ?x}

  function {targets Exit} -> (List Symbol)
  {targets (jmp ?l)} => (?l)
  {targets (br ?_ ?then ?else)} => (?then ?else)
  {targets ?_} => ()

  function {retarget Exit (Map Symbol Symbol)} -> Exit otherwise map
  {retarget (jmp ?l) ?new} => (jmp {get-or ?new ?l ?l})
  {retarget (br ?test ?then ?else) ?new}
    => (br ?test {get-or ?new ?then ?then} {get-or ?new ?else ?else})

  function {count-instructions Block} -> Integer otherwise +
  {count-instructions (block ?_ ?step ... ?_)} => {+ {size (?step ...)} 1}

  ; What an analysis knows before each of some steps, and then after the last.
  function {trail (List Step) ?known (?known Step -> ?known)} -> (List ?known)
  {trail () ?known ?_} => (?known)
  {trail (?step ?rest ...) ?known ?after}
    => (?known {trail (?rest ...) {?after ?known ?step} ?after} ...)
examples:
  - call: "{reads (block l (set x int (add y 1)) (br p l l))}"
    out: "{set p y}"
  - call: "{harmless? (div x y)}"
    out: "#f"
