name: parse-calc
about: Parse arithmetic.
from: text
to: calc
grammar:
  file: calc.pest
  symbols: [name]
  data: [number]
  infix: [sum, product]
