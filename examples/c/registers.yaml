# The System V convention. %r11d is in no list: it is kept free for fix-operands.
format: 2
name: registers
from: x86
functions: |
  function {argument-registers} -> (List Symbol)
  {argument-registers} => (%edi %esi %edx %ecx %r8d %r9d)

  function {caller-saved} -> (List Symbol)
  {caller-saved} => (%eax %ecx %edx %esi %edi %r8d %r9d %r10d)

  function {callee-saved} -> (List Symbol)
  {callee-saved} => (%ebx %ebp %r12d %r13d %r14d %r15d)

  ; In order of preference, since a callee-saved register costs a push and a pop.
  function {registers} -> (List Symbol)
  {registers} => {append {caller-saved} {callee-saved}}

  function {register? Symbol} -> Boolean
  {register? ?name} => {matches? ?name ?_:Register}

  function {register-count} -> Integer
  {register-count} => 14
