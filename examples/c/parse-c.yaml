# x += 2 * y;  =>  (evaluate (update add x (binary multiply 2 y)))
format: 2
name: parse-c
about: Read C.
from: text
to: c
grammar:
  file: c.pest
  symbols: [name]
  data: [decimal]
  strings: [spelling]
  # These build nothing, but a syntax error can name them.
  optional: [declaration, declarator, statement, operand]
  infix: [expression]
  precedence:
    assignment:
      - right:
          - assign
          - update: [add_, subtract_, multiply_, divide_, remainder_,
                     shift_left_, shift_right_, bit_and_, bit_or_, bit_xor_]
      - right: [conditional]
      - left: [or]
      - left: [and]
      - { form: binary, left: [bit_or] }
      - { form: binary, left: [bit_xor] }
      - { form: binary, left: [bit_and] }
      - { form: binary, left: [equal, not_equal] }
      - { form: binary, left: [less, less_equal, greater, greater_equal] }
      - { form: binary, left: [shift_left, shift_right] }
      - { form: binary, left: [add, subtract] }
      - { form: binary, left: [multiply, divide, remainder] }
      - { form: unary, prefix: [negate, plus, not, complement] }
      - prefix: [increment, decrement]
      - postfix: [post_increment, post_decrement]
examples:
  - in: int static x = 1 - 2 - 0x3, f(int);
    out: |
      (declare (static) (initialised x (binary subtract (binary subtract 1 2) (literal "0x3")))
        (prototype f (unnamed)))
  - in: "int f(int a) { return a += b = c ? -d++ : e; }"
    out: |
      (function (plain) f (a)
        (return (update add a (assign b (conditional c (unary negate (post-increment d)) e)))))
