name: logic
about: From formulas to a circuit of NAND gates.
passes: [parse-logic, lower-and-or, cancel-nots, to-gates]
