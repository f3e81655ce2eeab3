format: 2
name: shallow
from: sums
checker: |
  {program ?e ...} do {check ?e} ... => ()

  function {check Sum} -> () otherwise each
  {check ?e@(square (square (square ?_)))} => {error ?e "too many squares"}
examples:
  - { in: (square (square (square 2))), error: too many }
