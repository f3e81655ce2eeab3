format: 2
name: bril
about: Core Bril as it is written, a list of labels and instructions for each function.
facts: [well-formed]
printer: print-bril
meaning: { uses: [meaning.yaml] }
generator: { uses: [generator.yaml] }
terminals:
  Constant: [Integer, Boolean]
  Type: { words: [int, bool] }
  Result: { words: [void], of: [Type] }
nonterminals:
  Item:
    arguments:
      form: (arguments words:String ...)
      about: The comment `# ARGS:`, which has the arguments of `main` for when none are given.
    function:
      form: (function name:Symbol ((parameters:Symbol types:Type) ...) result:Result body:Line ...)
  Line:
    label: (label name:Symbol)
    step: Step
    exit: Exit
  Step:
    set: (set variable:Symbol type:Type value:Operation)
    do: (do call:Call)
    print: (print values:Operand ...)
    nop: (nop)
  Exit:
    jmp: (jmp target:Symbol)
    br: (br test:Operand then:Symbol else:Symbol)
    ret: (ret value:Operand)
    end:
      form: (end)
      about: "`ret` with no value."
  Operation:
    const: (const value:Constant)
    id: (id a:Operand)
    add: (add a:Operand b:Operand)
    sub: (sub a:Operand b:Operand)
    mul: (mul a:Operand b:Operand)
    div: (div a:Operand b:Operand)
    eq: (eq a:Operand b:Operand)
    lt: (lt a:Operand b:Operand)
    gt: (gt a:Operand b:Operand)
    le: (le a:Operand b:Operand)
    ge: (ge a:Operand b:Operand)
    not: (not a:Operand)
    and: (and a:Operand b:Operand)
    or: (or a:Operand b:Operand)
    called: Call
  Call:
    call: (call callee:Symbol arguments:Operand ...)
  Operand:
    variable: name:Symbol
