# Random C programs that end, and that mean the same to every C compiler.
#
# They end since each loop counts a variable that nothing else assigns, and a function calls itself
# only a few times in all. The order of operands never matters, since effects stand only where C
# sequences them. Stored values are kept small, so that few programs overflow.
format: 2
name: c-generator
from: c
functions: |
  ; A call may change a `shared` variable, but not an `own` one.
  type Role = own | shared | counter
  type Scope = (Map Symbol Role)
  ; The `break`, `continue` and `goto` statements that may stand here.
  type Exits = (List Statement)

  state {serial} -> Integer otherwise 0
  state {functions} -> (List (Symbol Integer))
  state {globals} -> (List Symbol)

  {program ?size} where (?g ...) = {new-names g {+ 1 {random 3}}}
    do {set! {globals} (?g ...)} where ?scope = {map (?g shared) ...}
    where (?f ...) = {new-names f {random {+ 2 {quotient ?size 4}}}}
    => (declare (plain) (prototype putchar c)) {global ?g} ...
       {definition ?f {pick (0 1 2 3 4 6 7 8 9)} ?size ?scope} ... {definition main 0 ?size ?scope}

  function {global Symbol} -> Top ...
  {global ?g} where ?storage = {pick ((plain) (static))} where ?value = (initialised ?g {constant})
    where (?top ...) = {pick (((declare ?storage (variable ?g)))
                              ((declare ?storage ?value))
                              ((declare ?storage ?value))
                              ((declare ?storage ?value) (declare ?storage (variable ?g)))
                              ((declare ?storage (variable ?g)) (declare (extern) ?value)))}
    => ?top ...

  ; The result depends on every variable, so that they all stay live.
  function {definition Symbol Integer Integer Scope} -> Top
  {definition ?f ?arity ?size ?outer} where (?p ...) = {new-names p ?arity}
    where (?v ...) = {new-names v {pick (1 2 3 4 {+ 6 ?size} {* 2 ?size})}}
    where ?inner = {union {map (?p own) ...} ?outer}
    where ?scope = {union {map (?v own) ...} ?inner}
    where (?body ...) = ((declare (plain) (initialised ?v {first-value ?inner}) ...)
                         {statements {+ 1 {random {+ 1 {quotient ?size 2}}}} 2 ?scope ()}
                         {recursion ?f ?arity ?scope})
    where ?sum = {checksum {keys ?scope}}
    do {emit {functions} (?f ?arity)}
    => (function {if {or {= ?f main} {one-in 2}} (plain) (static)} ?f (?p ...)
         ?body ... (evaluate {show ?sum}) (return {stored ?scope}))

  function {checksum (List Symbol)} -> Expr
  {checksum ()} => 0
  {checksum (?x ?more ...)} => (binary {pick (add bit-xor)} {checksum (?more ...)} ?x)

  ; Mostly no constant, or the optimiser would leave nothing to allocate.
  function {first-value Scope} -> Expr
  {first-value ?scope} when {one-in 3} => {stored ?scope}
  {first-value ?scope} => (binary add {pick {keys ?scope}} {random 50})

  function {recursion Symbol Integer Scope} -> Item ...
  {recursion ?f ?arity ?scope} when {not {= ?f main}} when {one-in 4} where ?n = {new-name calls}
    => (declare (static) (variable ?n))
       (if (binary less (post-increment ?n) 2) (evaluate {show {call-to ?f ?arity ?scope}}) (skip))
  {recursion ?_ ?_ ?_} => {nothing}

  function {statements Integer Integer Scope Exits} -> Statement ...
  {statements 0 ?_ ?_ ?_} => {nothing}
  {statements ?count ?depth ?scope ?exits}
    => {statement ?depth ?scope ?exits} {statements {- ?count 1} ?depth ?scope ?exits}

  function {statement Integer Scope Exits} -> Statement
  {statement ?depth ?scope ?exits} when {> ?depth 0} when {not {one-in 3}}
    => {compound {random 12} {- ?depth 1} ?scope ?exits}
  {statement ?_ ?scope ?exits} when {one-in 4} where ?exit = {pick ?exits}
    => (if {test ?scope} ?exit (skip))
  {statement ?_ ?scope ?_} when {one-in 30} => (if {test ?scope} (return {stored ?scope}) (skip))
  {statement ?_ ?scope ?_} when {one-in 3} => (evaluate {show {number 3 ?scope}})
  {statement ?_ ?scope ?_} => (evaluate {effect 2 ?scope})

  function {compound Integer Integer Scope Exits} -> Statement
  {compound 0 ?depth ?scope ?exits} => (if {test ?scope} {body ?depth ?scope ?exits} (skip))
  {compound 1 ?depth ?scope ?exits}
    => (if {test ?scope} {body ?depth ?scope ?exits} {body ?depth ?scope ?exits})
  {compound 2 ?depth ?scope ?exits} where ?i = {new-name i}
    => (for (declare (plain) (initialised ?i 0)) (binary less ?i {random 4}) (increment ?i)
         {loop-body ?i ?depth ?scope ?exits})
  {compound 3 ?depth ?scope ?exits} where ?i = {new-name i}
    => (block (declare (plain) (initialised ?i {random 4}))
              (while (post-decrement ?i) {loop-body ?i ?depth ?scope ?exits}))
  {compound 4 ?depth ?scope ?exits} where ?i = {new-name i}
    => (block (declare (plain) (initialised ?i {+ 1 {random 3}}))
              (do {loop-body ?i ?depth ?scope ?exits} (decrement ?i)))
  {compound 5 ?depth ?scope ?exits} where (?i ?again) = ({new-name i} {new-name again})
    => (block (declare (plain) (initialised ?i 0)) (label ?again {body ?depth ?scope ?exits})
              (if (binary less (increment ?i) 2) (goto ?again) (skip)))
  {compound 6 ?depth ?scope ?exits} where ?out = {new-name out}
    => (block {statements 2 ?depth ?scope ((goto ?out) ?exits ...)} (label ?out (skip)))
  {compound 7 ?depth ?scope ?exits} where ?in = {new-name in}
    => (block (if {test ?scope} (goto ?in) (skip))
              (if {test ?scope} (block {statement 0 ?scope ?exits}
                                       (label ?in {statement ?depth ?scope ?exits})) (skip)))
  {compound 8 ?depth ?scope ?exits} where ?inner = ((break) ?exits ...)
    where (?n ...) = {shuffled {filter {range -3 5} {fn ?_ => {one-in 2}}}}
    where ?arms = ((case ?n {arm ?depth ?scope ?inner}) ...
                   {if {one-in 2} (default {arm ?depth ?scope ?inner}) {nothing}})
    => (switch (binary remainder {number 1 ?scope} 5) (block {shuffled ?arms} ...))
  {compound 9 ?depth ?scope ?exits} where ?i = {new-name i}
    => (block (declare (plain) (variable ?i))
              (for (evaluate (assign ?i 2)) (absent) (absent)
                (if (post-decrement ?i) {loop-body ?i ?depth ?scope ?exits} (break))))
  {compound ?_ ?depth ?scope ?exits} where (?declaration ?inner) = {shadow ?scope}
    => (block ?declaration {statements 2 ?depth ?inner ?exits})

  function {body Integer Scope Exits} -> Statement
  {body ?depth ?scope ?exits} when {one-in 2} => {statement ?depth ?scope ?exits}
  {body ?depth ?scope ?exits} => (block {statements 2 ?depth ?scope ?exits})

  function {loop-body Symbol Integer Scope Exits} -> Statement
  {loop-body ?i ?depth ?scope ?exits}
    => {body ?depth {put ?scope ?i counter} ((break) (continue) ?exits ...)}

  function {arm Integer Scope Exits} -> Statement
  {arm ?depth ?scope ?exits} where ?s = {statement {random {+ ?depth 1}} ?scope ?exits}
    => {if {one-in 2} ?s (block ?s (break))}

  ; A declaration that hides a variable of the same name.
  function {shadow Scope} -> (Declaration Scope)
  {shadow ?scope} when {one-in 4} where ?g = {pick {globals}}
    when {= {get ?scope ?g} shared} => ((declare (extern) (variable ?g)) ?scope)
  {shadow ?scope} when {one-in 3} where ?x = {pick {with-role own ?scope}}
    when {not {has? {globals} ?x}}
    => ((declare (static) (initialised ?x {constant})) {put ?scope ?x shared})
  {shadow ?scope} where ?x = {target ?scope}
    => ((declare (plain) (initialised ?x {stored {remove ?scope ?x}})) {put ?scope ?x own})

  function {test Scope} -> Expr
  {test ?scope} => {if {one-in 5} {effect 1 ?scope} {truth 2 ?scope}}

  function {effect Integer Scope} -> Expr
  {effect ?depth ?scope} when {> ?depth 0} when {one-in 5}
    where ?a = {effect {- ?depth 1} ?scope} where ?b = {effect {- ?depth 1} ?scope}
    => {pick ((comma ?a ?b) (and ?a ?b) (or ?a ?b) (conditional {truth 1 ?scope} ?a ?b))}
  {effect ?_ ?scope} when {one-in 3} where (?f ?arity) = {pick {functions}}
    where ?call = {call-to ?f ?arity ?scope} where ?x = {target ?scope}
    => {pick (?call (assign ?x ?call) (update add ?x ?call)
              (assign ?x (binary subtract {leaf {only-own ?scope}} ?call)))}
  {effect ?_ ?scope} when {one-in 4} where ?x = {target ?scope}
    where ?step = {pick ((increment ?x) (decrement ?x) (post-increment ?x) (post-decrement ?x))}
    where ?y = {target ?scope} => {if {= ?x ?y} ?step (assign ?y ?step)}
  {effect ?_ ?scope} when {one-in 4} where ?x = {target ?scope}
    => {pick ((update {pick (add subtract bit-and bit-or bit-xor)} ?x {stored ?scope})
              (update {pick (multiply divide remainder shift-right)} ?x {pick (2 3 4)}))}
  {effect ?_ ?scope} when {one-in 5} where ?x = {target ?scope}
    => (assign ?x (binary subtract {leaf ?scope} ?x))
  {effect ?_ ?scope} => (assign {target ?scope} {stored ?scope})

  function {call-to Symbol Integer Scope} -> Expr
  {call-to ?f ?arity ?scope} where (?n ...) = {range 0 ?arity} => (call ?f {argument ?n ?scope} ...)

  function {argument Integer Scope} -> Expr
  {argument ?_ ?scope} => {if {one-in 3} {stored ?scope} {leaf ?scope}}

  ; Prints a visible character.
  function {show Expr} -> Expr
  {show ?e} => (call putchar (binary add (binary remainder ?e 47) 79))

  function {stored Scope} -> Expr
  {stored ?scope} when {one-in 3} => {leaf ?scope}
  {stored ?scope} when {one-in 3} => (binary {pick (add subtract)} {leaf ?scope} {leaf ?scope})
  {stored ?scope} when {one-in 8} => (conditional {truth 1 ?scope} {leaf ?scope} {leaf ?scope})
  {stored ?scope} when {one-in 3} => (binary bit-and {number 2 ?scope} 255)
  {stored ?scope} => (binary remainder {number 2 ?scope} {pick (8 10 97 256 1009)})

  function {number Integer Scope} -> Expr
  {number ?depth ?scope} when {or {<= ?depth 0} {one-in 6}} => {leaf ?scope}
  {number ?depth ?scope} => {operation {random 14} {number {- ?depth 1} ?scope} {- ?depth 1} ?scope}

  function {operation Integer Expr Integer Scope} -> Expr
  {operation 0 ?a ?_ ?_} => (unary {pick (negate complement not plus)} ?a)
  {operation 1 ?_ ?_ ?scope} => (binary multiply {leaf ?scope} {leaf ?scope})
  {operation 2 ?a ?_ ?_} => (binary multiply ?a {pick (0 1 -1 2 3 8 9 10)})
  {operation 3 ?a ?_ ?_} => (binary {pick (divide remainder)} ?a {pick (1 -1 2 3 4 7 10 -5 64)})
  {operation 4 ?a ?_ ?scope}
    => (binary {pick (divide remainder)} ?a (binary bit-or {leaf ?scope} 1))
  {operation 5 ?a ?_ ?scope} => (binary shift-right ?a {count ?scope})
  {operation 6 ?a ?_ ?scope} => (binary shift-left (binary bit-and ?a 255) {count ?scope})
  {operation 7 ?_ ?depth ?scope} => {truth ?depth ?scope}
  {operation 8 ?a ?depth ?scope} => (conditional {truth ?depth ?scope} ?a {leaf ?scope})
  ; Near the ends of the range of `int`.
  {operation 9 ?a ?_ ?_}
    where ?huge = (binary bit-xor ?a {pick (2147483647 -2147483647 1431655765)})
    => (binary remainder (binary divide ?huge {pick (1 3 7 16 641 1000000007)}) 1000)
  {operation 10 ?a ?_ ?_} => (binary add (binary {pick (add bit-and)} ?a {constant}) {constant})
  {operation ?_ ?a ?depth ?scope}
    => (binary {pick (add add subtract subtract bit-and bit-or bit-xor)} ?a
               {if {one-in 8} ?a {number ?depth ?scope}})

  function {count Scope} -> Expr
  {count ?scope} => {if {one-in 2} {random 6} (binary bit-and {leaf ?scope} 7)}

  function {truth Integer Scope} -> Expr
  {truth ?depth ?scope} when {> ?depth 0} when {one-in 4}
    where ?a = {truth {- ?depth 1} ?scope} where ?b = {truth {- ?depth 1} ?scope}
    => {pick ((and ?a ?b) (or ?a ?b))}
  {truth ?depth ?scope} when {one-in 4} => (unary not {truth {- ?depth 1} ?scope})
  {truth ?depth ?scope} when {one-in 8} => {number ?depth ?scope}
  {truth ?_ ?scope} when {one-in 12} => (binary remainder {leaf ?scope} {pick (2 3 4)})
  {truth ?depth ?scope} when {one-in 12} => (binary not-equal {truth {- ?depth 1} ?scope} 0)
  {truth ?depth ?scope} where ?a = {number {- ?depth 1} ?scope}
    => (binary {pick (equal not-equal less less-equal greater greater-equal)} ?a
               {if {one-in 10} ?a {leaf ?scope}})

  function {leaf Scope} -> Expr
  {leaf ?scope} when {not {one-in 4}} where ?x = {pick {keys ?scope}} => ?x
  {leaf ?_} => {constant}

  function {constant} -> Expr
  {constant} when {one-in 10}
    => (literal {pick ("0x1F" "017" "'a'" "'\\n'" "0XaB" "'\\x41'" "'\\7'")})
  {constant} when {one-in 5} => (unary negate {random 9})
  {constant} => {pick (0 0 1 1 2 3 4 5 7 10 100)}

  function {target Scope} -> Symbol
  {target ?scope} => {pick {append {with-role own ?scope} {with-role shared ?scope}}}

  function {with-role Role Scope} -> (List Symbol)
  {with-role ?role ?scope} => {filter {keys ?scope} {fn ?x => {= {get ?scope ?x} ?role}}}

  function {only-own Scope} -> Scope
  {only-own ?scope} => {remove ?scope {with-role shared ?scope} ...}

  function {one-in Integer} -> Boolean
  {one-in ?n} => {= {random ?n} 0}

  function {shuffled (List ?a)} -> (List ?a)
  {shuffled ?list} => {sort-by ?list {fn ?_ => {random 1000}}}

  function {new-name Symbol} -> Symbol
  {new-name ?stem} do {set! {serial} {+ {serial} 1}} => {symbol "{?stem}{serial}"}

  function {new-names Symbol Integer} -> (List Symbol)
  {new-names ?_ 0} => ()
  {new-names ?stem ?count} => ({new-name ?stem} {new-names ?stem {- ?count 1}} ...)
