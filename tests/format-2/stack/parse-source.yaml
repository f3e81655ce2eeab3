format: 2
name: parse-source
from: text
to: source
grammar:
  file: grammar.pest
  symbols: [name]
  data: [integer]
  precedence:
    expression:
      - left: [equal, less]
      - left: [add, subtract]
      - left: [multiply, divide]
      - prefix: [negate, not]
examples:
  - in: print 1 - 2 - 3 * -(4);
    out: (print (subtract (subtract 1 2) (multiply 3 (negate 4))))
