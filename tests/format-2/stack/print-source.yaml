format: 2
name: print-source
from: source
to: text
rules: |
  {program ?statement ...} => {join {append {lines (?statement ...)} ("")} "\n"}

  ; A `let` lasts to the end of its block, so only the last one can do without braces.
  function {lines (List Statement)} -> (List String)
  {lines ()} => ()
  {lines ((let ?x ?e ?body ...))} => {append ("let {?x} = {text ?e 0};") {lines (?body ...)}}
  {lines (?only)} => ({statement ?only})
  {lines (?first ... ?last)} => ({statement ?first} ... {lines (?last)} ...)

  function {statement Statement} -> String
  {statement (assign ?x ?e)} => "{?x} = {text ?e 0};"
  {statement (print ?e)} => "print {text ?e 0};"
  {statement (if ?test ?then ?else)} => "if {text ?test 0} {braced ?then} else {braced ?else}"
  {statement (while ?test ?body)} => "while {text ?test 0} {braced ?body}"
  {statement ?other} => {braced ?other}

  function {braced Statement} -> String
  {braced (block ?body ...)} where ?inside = {join {append ("") {lines (?body ...)}} "\n"}
    => "\{{indent 2 ?inside}\n}"
  {braced ?other} => {braced (block ?other)}

  ; The number is how tightly the place binds.
  function {text Expr Integer} -> String
  {text (true) ?_} => "true"
  {text (false) ?_} => "false"
  {text (not ?a) ?_} => "!{text ?a 4}"
  {text (negate ?a) ?_} => "-({text ?a 0})"
  {text (equal ?a ?b) ?place} => {infix ?a "==" ?b 1 ?place}
  {text (less ?a ?b) ?place} => {infix ?a "<" ?b 1 ?place}
  {text (add ?a ?b) ?place} => {infix ?a "+" ?b 2 ?place}
  {text (subtract ?a ?b) ?place} => {infix ?a "-" ?b 2 ?place}
  {text (multiply ?a ?b) ?place} => {infix ?a "*" ?b 3 ?place}
  {text (divide ?a ?b) ?place} => {infix ?a "/" ?b 3 ?place}
  {text ?leaf ?_} => "{?leaf}"

  function {infix Expr String Expr Integer Integer} -> String
  {infix ?a ?sign ?b ?level ?place}
    where ?rest = "{line}{?sign} {text ?b {+ ?level 1}}"
    where ?all = {group "{text ?a ?level}{indent 4 ?rest}"}
    => {if {< ?level ?place} "({?all})" ?all}
examples:
  - in: (let x 1 (while (less x 9) (assign x (multiply (add x 1) 2))))
    out: |
      let x = 1;
      while x < 9 {
        x = (x + 1) * 2;
      }
