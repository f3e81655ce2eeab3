name: parse-foo
about: Parse a curried language.
from: text
to: foo
grammar:
  file: foo.pest
  symbols: [name]
  data: [digits]
  infix: [disjunction, conjunction, comparison, sum, product]
  optional: [apply]
examples:
  - in: f x = 1 - x - g x * 2
    out: |
      (definition f (x) (subtract (subtract (number 1) x) (multiply (apply g x) (number 2))))
      (finish)
