name: parse-lisp
about: Parse a small Lisp.
from: text
to: lisp
grammar:
  file: lisp.pest
  symbols: [name, word]
  data: [integer, text]
examples:
  - in: (def f (x) (cond x 'a true nil)) (f 1)
    out: (def f (x) (cond (x (symbol a)) ((true) (nil)))) (last (call f (number 1)))
