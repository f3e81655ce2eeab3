format: 2
name: to-shell
from: sums
to: shell
rules: |
  {program ?e ...} => "{join ("say $(({text ?e}))\n" ...) ""}echo\n"

  function {text Sum} -> String
  {text (binary add ?a ?b)} => "({text ?a} + {text ?b})"
  {text (binary power ?a ?b)} => "({text ?a} ** {text ?b})"
  {text (negate ?a)} => "(- {text ?a})"
  {text (square ?a)} => "({text ?a} ** 2)"
  {text ?e@(input)} => {error ?e "a script has no input"}
  {text ?n} => "{?n}"
