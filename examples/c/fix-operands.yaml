# (binary add (slot 0) (slot 1))  =>  (mov (slot 0) %r11d) (binary add %r11d (slot 1))
#
# The allocator never hands out %r11d, so spilling does not send it round again.
format: 2
name: fix-operands
about: Go through a spare register where x86 has no instruction for the operands.
from: x86
after: [colour]
gives: [encodable]
rules: |
  (mov ?x ?x) => {nothing}
  (mov ?a:Memory ?x:Memory) => (mov ?a %r11d) (mov %r11d ?x)
  (binary imul ?a ?x:Memory) => (mov ?x %r11d) (binary imul ?a %r11d) (mov %r11d ?x)
  (binary ?op ?a:Memory ?x:Memory) => (mov ?a %r11d) (binary ?op %r11d ?x)
  {or (cmp ?a ?b:integer) (cmp ?a:Memory ?b:Memory)} => (mov ?b %r11d) (cmp ?a %r11d)
  (set ?condition ?x:Memory) => (set ?condition %r11d) (mov %r11d ?x)
  (idiv ?n:integer) => (mov ?n %r11d) (idiv %r11d)
  (imul ?n:integer) => (mov ?n %r11d) (imul %r11d)
examples:
  - in: (function external f (block b (mov %eax %eax) (cmp (slot 0) 1) (ret)))
    out: (function external f (block b (mov 1 %r11d) (cmp (slot 0) %r11d) (ret)))
  - in: (function external f (block b (binary imul 3 (slot 0)) (ret)))
    out: |
      (function external f
        (block b (mov (slot 0) %r11d) (binary imul 3 %r11d) (mov %r11d (slot 0)) (ret)))
