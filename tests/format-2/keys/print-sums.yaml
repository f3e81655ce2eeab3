format: 2
name: print-sums
from: sums
to: text
rules: |
  {program ?e ...} => "{fill ("{show ?e};" ...) ""}\n"

  function {show Sum} -> String
  {show (binary ?op ?a ?b)}
    => {group "({indent 2 "{break}{show ?a}{line}{if {= ?op add} "+" "^"} {show ?b}"})"}
  {show (negate ?a)} => "(-{show ?a})"
  {show (square ?a)} => "({show ?a}!)"
  {show (input)} => "?"
  {show ?n} => "{?n}"
examples:
  - { in: (binary add 1 (input)) 2, out: "(1 + ?); 2;" }
