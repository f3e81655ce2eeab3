format: 2
name: collect
about: The variables that each item assigns, which flow up.
from: core
rules: |
  {program ?item ...} => '{+ {size {assigned ?item}} ...}

  function {assigned Expr} -> (Set Local) otherwise union
  {assigned (set! ?x:local ?e)} => {add {assigned ?e} ?x}
