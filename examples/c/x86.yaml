# 32-bit instructions of x86-64, with the source first as in AT&T syntax. A name is a register of
# the machine if it starts with `%`, and otherwise a variable that still needs one.
format: 2
name: x86
about: Basic blocks of x86-64 instructions.
meaning: { uses: [x86-meaning] }
graph: { uses: [x86-drawing] }
terminals:
  Register:
    words: ["%eax", "%ebx", "%ecx", "%edx", "%esi", "%edi", "%ebp",
            "%r8d", "%r9d", "%r10d", "%r11d", "%r12d", "%r13d", "%r14d", "%r15d"]
  Mnemonic: { words: [add, sub, imul, and, or, xor, sal, sar] }
  Condition: { words: [e, ne, l, le, g, ge] }
  Linkage: { words: [internal, external] }
nonterminals:
  Top:
    function:
      form: (function linkage:Linkage name:Symbol blocks:Block ...)
      about: Its slots and the saving of its caller's registers are taken for granted.
    procedure:
      form: (procedure linkage:Linkage name:Symbol blocks:Block ...)
      about: It manages the stack itself.
    static: (static linkage:Linkage name:Symbol value:Integer)
  Block:
    block: (block label:Symbol code:Instruction ... exit:Exit)
  Instruction:
    mov: (mov source:Operand target:Place)
    binary: (binary mnemonic:Mnemonic source:Operand target:Place)
    cmp: (cmp source:Operand target:Operand)
    set: (set condition:Condition target:Place)
    cdq: (cdq)
    idiv: (idiv source:Operand)
    imul: (imul source:Operand)
    call: (call function:Symbol registers:Index)
    push: (push register:Register)
    pop: (pop register:Register)
    grow-stack: (grow-stack bytes:Integer)
  Exit:
    jump: (jump target:Symbol)
    branch: (branch condition:Condition then:Symbol else:Symbol)
    dispatch: (dispatch index:Operand targets:Symbol ...)
    ret: (ret)
    fall: (fall)
    branch-or-fall: (branch-or-fall condition:Condition then:Symbol)
  Operand:
    immediate: value:Integer
    place: Place
  Place:
    name: name:Symbol
    memory: Memory
  Memory:
    global: (global name:Symbol)
    slot: (slot number:Index)
    incoming: (incoming number:Index)
    outgoing: (outgoing number:Index)
    stack: (stack offset:Index)
