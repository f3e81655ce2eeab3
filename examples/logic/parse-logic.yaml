name: parse-logic
about: Parse formulas.
from: text
to: formulas
grammar:
  file: logic.pest
  symbols: [name]
  infix: [either, both]
