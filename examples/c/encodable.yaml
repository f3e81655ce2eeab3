format: 2
name: encodable
about: No variable is left, and x86 has each instruction with the operands that it is given.
from: x86
uses: [registers]
checker: |
  {program ?top ...} do {check ?top} ... => ()

  function {check Instruction} -> () otherwise each
  {check ?i@{or (mov ?_:Memory ?_:Memory) (binary ?_ ?_:Memory ?_:Memory)
                (cmp ?_:Memory ?_:Memory)}} => {error ?i "only one operand can be in memory"}
  {check ?i@{or (binary imul ?_ ?_:Memory) (set ?_ ?_:Memory)}}
    => {error ?i "this result has to go to a register"}
  {check ?i@{or (cmp ?_ ?_:integer) (idiv ?_:integer) (imul ?_:integer)}}
    => {error ?i "this operand cannot be a constant"}
  {check ?i@(binary {or sal sar} {not {or %ecx ?_:integer}} ?_)}
    => {error ?i "the count of a shift has to be in %ecx"}

  function {check Place} -> () otherwise each
  {check ?x:symbol} when {not {register? ?x}} => {error ?x "`{?x}` has no register"}
examples:
  - in: (function external f (block b (mov (slot 0) (slot 1)) (mov 1 x) (ret)))
    error: [only one operand, "`x` has no register"]
