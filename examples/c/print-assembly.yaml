# (binary add 1 (stack 8))  =>  addl $1, 8(%rsp)
format: 2
name: print-assembly
about: Write assembly for gcc on Linux.
from: x86
to: assembly
needs: [encodable]
after: [lay-out-frames]
rules: |
  {program ?top ...} => "{lines ({top ?top} ...)}\t.section .note.GNU-stack,\"\",@progbits\n"

  function {lines (List String)} -> String
  {lines (?line ...)} => {join (?line ... "") "\n"}

  function {top Top} -> String ...
  {top (static ?linkage ?x ?n)}
    => "\t.data" "\t.balign 4" "\t.type {?x}, @object" "\t.size {?x}, 4"
       {define ?linkage ?x} "\t.long {?n}"
  {top (procedure ?linkage ?f ?block ...)}
    => "\t.text" "\t.balign 16" "\t.type {?f}, @function"
       {define ?linkage ?f} {block ?block ".L{?f}."} ...

  function {define Symbol Symbol} -> String ...
  {define external ?name} => "\t.globl {?name}" "{?name}:"
  {define ?_ ?name} => "{?name}:"

  ; Two functions may have the same label, so each gets a prefix.
  function {block Block String} -> String ...
  {block (block ?label ?code ... ?exit) ?prefix}
    => "{?prefix}{?label}:" {instruction ?code} ... {jumps ?exit ?prefix}

  function {jumps Exit String} -> String ...
  {jumps (jump ?label) ?prefix} => "\tjmp {?prefix}{?label}"
  {jumps (branch ?cc ?then ?else) ?prefix} => "\tj{?cc} {?prefix}{?then}" "\tjmp {?prefix}{?else}"
  {jumps (branch-or-fall ?cc ?then) ?prefix} => "\tj{?cc} {?prefix}{?then}"
  ; The table holds distances from its own start. %rax is borrowed, as only %r11 is free.
  {jumps (dispatch ?index ?label ...) ?prefix}
    => "\tmovl {operand ?index}, %r11d" "\tpushq %rax" "\tleaq 1f(%rip), %rax"
       "\tmovslq (%rax,%r11,4), %r11" "\taddq %rax, %r11" "\tpopq %rax" "\tjmp *%r11"
       "\t.balign 4" "1:" "\t.long {?prefix}{?label} - 1b" ...
  {jumps (fall) ?_} => {nothing}
  {jumps (ret) ?_} => "\tret"

  function {instruction Instruction} -> String
  {instruction (mov ?a ?x)} => "\tmovl {operand ?a}, {operand ?x}"
  {instruction (binary ?op@{or sal sar} %ecx ?x)} => "\t{?op}l %cl, {operand ?x}"
  {instruction (binary ?op ?a ?x)} => "\t{?op}l {operand ?a}, {operand ?x}"
  {instruction (cmp ?a ?b)} => "\tcmpl {operand ?a}, {operand ?b}"
  {instruction (set ?cc ?x)} where (?byte ?_) = {other-widths ?x}
    => "\tset{?cc} {?byte}\n\tmovzbl {?byte}, {?x}"
  {instruction (cdq)} => "\tcdq"
  {instruction (idiv ?a)} => "\tidivl {operand ?a}"
  {instruction (imul ?a)} => "\timull {operand ?a}"
  {instruction (call ?f ?_)} => "\tcall {?f}@PLT"
  {instruction (push ?r)} where (?_ ?whole) = {other-widths ?r} => "\tpushq {?whole}"
  {instruction (pop ?r)} where (?_ ?whole) = {other-widths ?r} => "\tpopq {?whole}"
  {instruction (grow-stack ?n)} => {if {< ?n 0} "\taddq ${- ?n}, %rsp" "\tsubq ${?n}, %rsp"}

  function {operand Operand} -> String
  {operand ?n:integer} => "${?n}"
  {operand ?register:symbol} => "{?register}"
  {operand (global ?x)} => "{?x}(%rip)"
  {operand (stack ?offset)} => "{?offset}(%rsp)"

  function {other-widths Place} -> (Symbol Symbol) otherwise fail
  {other-widths %eax} => (%al %rax)
  {other-widths %ebx} => (%bl %rbx)
  {other-widths %ecx} => (%cl %rcx)
  {other-widths %edx} => (%dl %rdx)
  {other-widths %esi} => (%sil %rsi)
  {other-widths %edi} => (%dil %rdi)
  {other-widths %ebp} => (%bpl %rbp)
  {other-widths ?r} where (?c ... #\d) = {characters "{?r}"} where ?whole = {join (?c ...) ""}
    => ({symbol "{?whole}b"} {symbol ?whole})
examples:
  - { call: "{operand (stack 8)}", out: '"8(%rsp)"' }
  - { call: "{other-widths %r12d}", out: (%r12b %r12) }
