# (evaluate (update add x (binary multiply 2 y)))  =>  x += 2 * y;
#
# No part of the compiler: it shows counterexamples as C, and hands generated programs to gcc.
format: 2
name: print-c
about: Write C.
from: c
to: c-text
rules: |
  {program ?top ...} => {join ("{item ?top}\n" ...) ""}

  function {item Top} -> String
  {item (function ?storage ?name (?x ...) ?item ...)}
    => "{specifiers ?storage} {?name}({parameters (?x ...)}) {braced (?item ...)}"
  {item (declare ?storage ?d ...)}
    => "{specifiers ?storage} {indent 4 {fill ({declarator ?d} ...) ","}};"

  function {item Statement} -> String
  {item (skip)} => ";"
  {item (evaluate ?e)} => "{text ?e 0};"
  {item (return ?e)} => "return {text ?e 0};"
  {item (block ?item ...)} => {braced (?item ...)}
  {item (if ?test ?then (skip))} => "if ({text ?test 0}) {item ?then}"
  {item (if ?test ?then ?else)} => "if ({text ?test 0}) {closed ?then} else {item ?else}"
  {item (while ?test ?body)} => "while ({text ?test 0}) {item ?body}"
  {item (do ?body ?test)} => "do {item ?body} while ({text ?test 0});"
  {item (for ?start ?test ?step ?body)}
    => "for ({any-item ?start} {optional ?test}; {optional ?step}) {item ?body}"
  {item (switch ?e ?body)} => "switch ({text ?e 0}) {item ?body}"
  {item (case ?e ?body)} => "case {text ?e 2}: {item ?body}"
  {item (default ?body)} => "default: {item ?body}"
  {item (label ?name ?body)} => "{?name}: {item ?body}"
  {item (goto ?name)} => "goto {?name};"
  {item (dispatch ?e ?name ...)} where (?n ...) = {range 0 {size (?name ...)}}
    => {item (switch ?e (block (case ?n (goto ?name)) ...))}
  {item (break)} => "break;"
  {item (continue)} => "continue;"

  function {any-item Item} -> String
  {any-item ?d:declare} => {item ?d}
  {any-item ?s:Statement} => {item ?s}

  ; Braces keep an `else` from going to an `if` at the end of this statement.
  function {closed Statement} -> String
  {closed ?s@{or ?_:if ?_:while ?_:for ?_:switch ?_:case ?_:default ?_:label}} => {braced (?s)}
  {closed ?s} => {item ?s}

  function {braced (List Item)} -> String
  {braced ()} => "\{}"
  {braced (?item ...)} => "\{{indent 4 {join ("\n{any-item ?item}" ...) ""}}\n}"

  function {specifiers Storage} -> String
  {specifiers (plain)} => "int"
  {specifiers (static)} => "static int"
  {specifiers (extern)} => "extern int"

  function {declarator Declarator} -> String
  {declarator (variable ?x)} => "{?x}"
  {declarator (initialised ?x ?e)} => "{?x} = {text ?e 1}"
  {declarator (prototype ?f ?x ...)} => "{?f}({parameters (?x ...)})"

  function {parameters (List Parameter)} -> String
  {parameters ()} => "void"
  {parameters (?x ...)} => {indent 8 {fill ({if {= ?x (unnamed)} "int" "int {?x}"} ...) ","}}

  function {optional Optional} -> String
  {optional (absent)} => ""
  {optional ?e:Expr} => {text ?e 0}

  ; The number is how tightly the place binds: 0 takes a comma, and 13 only a prefix operator.
  function {text Expr Integer} -> String
  {text ?x:symbol ?_} => "{?x}"
  {text ?n:integer ?_} => {if {< ?n 0} "({?n})" "{?n}"}
  {text (literal ?spelling) ?_} => ?spelling
  {text (call ?f ?e ...) ?_} => "{?f}({indent 8 {fill ({text ?e 1} ...) ","}})"
  {text (post-increment ?x) ?_} => "{text ?x 14}++"
  {text (post-decrement ?x) ?_} => "{text ?x 14}--"
  {text (increment ?x) ?place} => {within ?place 13 "++{text ?x 14}"}
  {text (decrement ?x) ?place} => {within ?place 13 "--{text ?x 14}"}
  {text (unary ?op ?a) ?place} where (?sign ?_) = {operator ?op}
    => {within ?place 13 "{?sign}{text ?a 14}"}
  {text (binary ?op ?a ?b) ?place} => {infix ?a {operator ?op} ?b ?place}
  {text (and ?a ?b) ?place} => {infix ?a ("&&" 4) ?b ?place}
  {text (or ?a ?b) ?place} => {infix ?a ("||" 3) ?b ?place}
  {text (conditional ?test ?a ?b) ?place}
    => {within ?place 2 "{text ?test 3} ? {text ?a 0} : {text ?b 2}"}
  {text (assign ?x ?e) ?place} => {within ?place 1 "{text ?x 13} = {text ?e 1}"}
  {text (update ?op ?x ?e) ?place} where (?sign ?_) = {operator ?op}
    => {within ?place 1 "{text ?x 13} {?sign}= {text ?e 1}"}
  {text (comma ?a ?b) ?place} => {within ?place 0 "{text ?a 0}, {text ?b 1}"}

  function {infix Expr (String Integer) Expr Integer} -> String
  {infix ?a (?sign ?level) ?b ?place}
    => {within ?place ?level "{text ?a ?level} {?sign} {text ?b {+ ?level 1}}"}

  function {within Integer Integer String} -> String
  {within ?place ?level ?text} => {if {< ?level ?place} "({?text})" ?text}

  function {operator Symbol} -> (String Integer) otherwise fail
  {operator ?op}
    => {get {map (bit-or ("|" 5)) (bit-xor ("^" 6)) (bit-and ("&" 7))
                 (equal ("==" 8)) (not-equal ("!=" 8)) (less ("<" 9)) (less-equal ("<=" 9))
                 (greater (">" 9)) (greater-equal (">=" 9)) (shift-left ("<<" 10))
                 (shift-right (">>" 10)) (add ("+" 11)) (subtract ("-" 11)) (multiply ("*" 12))
                 (divide ("/" 12)) (remainder ("%" 12))
                 (negate ("-" 13)) (plus ("+" 13)) (not ("!" 13)) (complement ("~" 13))}
            ?op}
examples:
  - in: (function (static) f (x) (return (binary multiply (update add x 1) (unary negate x))))
    out: |
      static int f(int x) {
          return (x += 1) * -x;
      }
