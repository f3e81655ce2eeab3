# 0x2A  052  '*'  =>  42  42  42
#
# The parser reads short decimal numbers itself, and leaves the other spellings to this pass.
format: 2
name: read-literals
about: Turn hexadecimal, octal and character constants into integers.
from: c
removes: [literal]
uses: [literals]
strategy: top-down
rules: |
  ; Strictly this negates a `long`, but it is how people write the least `int`.
  (unary negate (literal "2147483648")) => -2147483648
  ?e:literal => {literal-value ?e}
examples:
  - in: (declare (plain) (initialised x (call f (literal "0x2A") (literal "052") (literal "'*'"))))
    out: (declare (plain) (initialised x (call f 42 42 42)))
  - in: (declare (plain) (initialised x (call f (literal "2147483648") (literal "09"))))
    error: [does not fit, is not a digit]
