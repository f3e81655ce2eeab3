format: 2
name: parse-sums
from: text
to: sums
grammar:
  file: sums.pest
  data: [number]
  constants: { dozen: "12" }
  precedence:
    sum:
      - { left: [add], form: binary }
      - right: [{ binary: [power] }]
      - prefix: [negate]
      - postfix: [square]
examples:
  - in: 1 + -dozen! ^ 2 ^ ?;
    out: (binary add 1 (binary power (negate (square 12)) (binary power 2 (input))))
