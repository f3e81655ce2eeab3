name: parse-pn
about: Parse a language in which a name may be used before its definition.
from: text
to: pn
grammar:
  file: pn.pest
  symbols: [name]
  data: [digits, text]
  infix: [comparison, sum, product]
  optional: [apply]
examples:
  - in: f = x () -> print f x
    out: (script (assign f (function (x) (function () (print (apply (use f) (use x)))))))
