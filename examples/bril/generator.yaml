# Random Bril programs for `fuzz`. Each is well typed, prints, and ends, perhaps by dividing by 0.
#
# There are few variables, so that instructions often meet. Every function has the same:
#   a b c, p q      integers and truth values that any instruction may write
#   zero one two    constants, as is `big`
#   same            an integer that is not known, and never changes
#   depth           how much further the function may recurse
#   c.1, ready      a variable that only some paths assign, and whether this one has
# The optimiser would like the name `c.1` for itself.
format: 2
name: generator
from: bril
functions: |
  type Callee = (Symbol Result)

  ; A function calls those before it, and itself.
  state {earlier} -> (List Callee)
  state {current} -> Callee

  {program ?size} where (?f ...) = {pick (() (f) (f) (f g))}
    => (arguments "{number}" "{number}" {pick ("true" "false")} "2")
       {random-function ?f {pick (int int bool void)} {+ 1 {random ?size}}} ...
       {random-function main void {+ 1 ?size}}

  function {random-function Symbol Result Integer} -> Item
  {random-function ?f ?result ?size} do {set! {current} (?f ?result)}
    where (?line ...) = ({prologue} {statements ?size 2} {epilogue ?f ?result})
    do {emit {earlier} (?f ?result)}
    => (function ?f ((a int) (b int) (p bool) (depth int)) ?result ?line ...)

  function {prologue} -> Line ...
  {prologue}
    => (set zero int (const 0)) (set one int (const 1)) (set two int (const 2))
       (set big int (const {pick (9223372036854775807 -9223372036854775808 4294967297)}))
       (set same int (id a))
       (set c int (const {number})) (set q bool (const {one-in 2})) (set ready bool (const #f))
       (br p maybe start) (label maybe) {assign-late} (label start)

  function {epilogue Symbol Result} -> Line ...
  {epilogue main ?_} => (print a b c p q)
  ; To fall off the end is an error only in a function that has a type.
  {epilogue ?_ ?result} when {one-in {if {= ?result void} 2 30}} => {nothing}
  {epilogue ?_ ?result} => {return ?result}

  function {return Result} -> Line
  {return void} => (end)
  {return ?type:Type} => (ret {variable ?type})

  function {return-result Line} -> Line
  {return-result (set ?x ?_ ?_)} => (ret ?x)
  {return-result ?_} => (end)

  ; Takes how many, and how deep they may nest.
  function {statements Integer Integer} -> Line ...
  {statements 0 ?_} => {nothing}
  {statements ?count ?nesting} when {> ?nesting 0} when {one-in 3}
    where ?shape = {pick (if if-else if-else while while do-while tangle leave recurse late never)}
    => {control ?shape {fresh-symbol l} {fresh-symbol l} {fresh-symbol l} {- ?nesting 1}}
       {statements {- ?count 1} ?nesting}
  {statements ?count ?nesting} => {simple} {statements {- ?count 1} ?nesting}

  function {body Integer} -> Line ...
  {body ?nesting} => {statements {random 4} ?nesting}

  function {simple} -> Line ...
  {simple} when {one-in 5} where ?callee = {pick {earlier}}
    where ?call = {call-of ?callee {pick (zero one)}} => ?call {if {one-in 3} ?call {nothing}}
  {simple} when {one-in 10} => (print {operand {pick (int int bool)}})
  {simple} when {one-in 40} => (nop)
  {simple} when {one-in 15} => {assign-late}
  ; Passes look for instructions that have operands in common, or of which one feeds the other.
  {simple} where ?x = {operand int} where ?y = {operand int} => {related {random 8} ?x ?y}

  function {related Integer Symbol Symbol} -> Line ...
  {related 0 ?x ?y} => (set p bool {comparison ?x ?y}) (set q bool {comparison ?y ?x}) (print p q)
  {related 1 ?x ?y} => (set q bool {comparison ?x ?y}) {assign bool (not q)}
  {related 2 ?x ?y} => (set c int {arithmetic ?x ?y}) {assign int {arithmetic c ?x}}
  {related 3 ?x ?y} => (set c int {arithmetic ?x ?y}) {assign bool (eq c zero)}
  {related 4 ?_ ?_} => {assign bool {test}}
  {related ?_ ?x ?y} => {assign int {arithmetic ?x ?y}}

  ; A wrong value that nothing prints would go unnoticed.
  function {assign Type Operation} -> Line ...
  {assign ?type ?e} where ?x = {variable ?type}
    => (set ?x ?type ?e) {if {one-in 2} (print ?x) {nothing}}

  function {assign-late} -> Line ...
  {assign-late} => (set c.1 int (id {operand int})) (set ready bool (const #t))

  type Shape = if | if-else | while | do-while | tangle | leave | recurse | late | never

  ; Takes three new labels. Nothing else writes the counter of a loop, so each loop ends.
  function {control Shape Symbol Symbol Symbol Integer} -> Line ...
  {control if ?then ?_ ?out ?nesting}
    => {branch ?then ?out} (label ?then) {body ?nesting} (label ?out)
  {control if-else ?then ?else ?out ?nesting}
    => {branch ?then ?else} (label ?then) {body ?nesting} (jmp ?out)
       (label ?else) {body ?nesting} (label ?out)
  {control while ?top ?turn ?out ?nesting} where ?i = {fresh-symbol i}
    => {start-counter ?i} (label ?top) {count-down ?i ?turn ?out}
       (label ?turn) {body ?nesting} {simple} (jmp ?top) (label ?out)
  {control do-while ?top ?_ ?out ?nesting} where ?i = {fresh-symbol i}
    => {start-counter ?i} (label ?top) {body ?nesting} {count-down ?i ?top ?out} (label ?out)
  ; A cycle with two ways in.
  {control tangle ?first ?second ?out ?nesting} where ?i = {fresh-symbol i}
    => {start-counter ?i} {branch ?first ?second} (label ?first) {body ?nesting}
       (label ?second) {body ?nesting} {count-down ?i ?first ?out} (label ?out)
  {control leave ?then ?_ ?out ?_} where (?_ ?result) = {current}
    => {branch ?then ?out} (label ?then) (print a) {return ?result} (label ?out)
  {control recurse ?then ?_ ?out ?_} where ?call = {call-of {current} depth}
    => (set more bool (gt depth zero)) (br more ?then ?out)
       (label ?then) (set depth int (sub depth one)) ?call
       {if {one-in 2} {return-result ?call} (print a)} (label ?out)
  {control late ?then ?_ ?out ?_}
    => (br ready ?then ?out)
       (label ?then) {assign int {arithmetic c.1 {operand int}}} (label ?out)
  ; This would read a variable too early, but `depth` is never negative.
  {control never ?then ?_ ?out ?_} where ?ghost = {fresh-symbol ghost}
    => (set more bool (lt depth zero)) (br more ?then ?out)
       (label ?then) (set a int (add ?ghost one)) (set ?ghost int (id one)) (label ?out)

  function {branch Symbol Symbol} -> Line ...
  {branch ?then ?else} where ?p = {variable bool} when {one-in 2} => (br ?p ?then ?else)
  {branch ?then ?else} where ?p = {variable bool} => (set ?p bool {test}) (br ?p ?then ?else)

  function {start-counter Symbol} -> Line
  {start-counter ?i} => (set ?i int (id {pick (zero one two depth depth)}))

  function {count-down Symbol Symbol Symbol} -> Line ...
  {count-down ?i ?again ?out}
    => (set ?i int (sub ?i one)) (set more bool (ge ?i zero)) (br more ?again ?out)

  function {call-of Callee Symbol} -> Line
  {call-of (?f ?result) ?depth}
    => {receive (call ?f {operand int} {operand int} {operand bool} ?depth) ?result}

  function {receive Call Result} -> Line
  {receive ?call void} => (do ?call)
  {receive ?call ?type:Type} => (set {variable ?type} ?type ?call)

  ; Most divisions are by a constant, or few programs would get to their end.
  function {arithmetic Symbol Symbol} -> Operation
  {arithmetic ?x ?y} when {one-in 10} => (div ?x ?y)
  {arithmetic ?x ?y}
    => {pick ((add ?x ?y) (add ?y ?x) (sub ?x ?y) (sub ?y ?x) (mul ?x ?y) (mul ?y ?x)
              (div ?x {pick (one two)}) (id ?x) (id ?y) (const {number}))}

  function {test} -> Operation
  {test} when {one-in 2} => {comparison {operand int} {operand int}}
  {test} where ?p = {operand bool} where ?q = {operand bool}
    => {pick ((not ?p) (and ?p ?q) (or ?p ?q) (id ?p) (const {one-in 2}))}

  function {comparison Symbol Symbol} -> Operation
  {comparison ?x ?y} => {pick ((eq ?x ?y) (lt ?x ?y) (gt ?x ?y) (le ?x ?y) (ge ?x ?y))}

  function {variable Type} -> Symbol
  {variable int} => {pick (a b c)}
  {variable bool} => {pick (p q)}

  function {operand Type} -> Symbol
  {operand int} when {one-in 2} => {pick (zero one two big big same same depth)}
  {operand ?type} => {variable ?type}

  function {number} -> Integer
  {number} when {one-in 6} => {pick (9223372036854775807 -9223372036854775808 4294967296)}
  {number} => {- {random 12} 3}

  function {one-in Integer} -> Boolean
  {one-in ?n} => {= {random ?n} 0}
