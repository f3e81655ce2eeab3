format: 2
name: sums
facts: [shallow]
terminals:
  Operator: { words: [add, power] }
  Small: { of: Integer, when: "{< ?x 1000}" }
nonterminals:
  Sum:
    number: value:Small
    input: (input)
    binary: (binary operator:Operator left:Sum right:Sum)
    negate: (negate operand:Sum)
    square: (square operand:Sum)
printer: print-sums
meaning:
  uses: [powers]
  rules: |
    {program ?e ...} do {print "{value ?e}"} ... do {write-byte 10} => {exit {size {arguments}}}

    function {value Sum} -> Integer
    {value ?n:integer} => ?n
    {value (input)} do {tally reads 1} => {read-byte}
    {value (binary add ?a ?b)} => {+ {value ?a} {value ?b}}
    {value ?e@(binary power ?a ?b)} where ?m = {value ?a} where ?n = {value ?b}
      => {if {and {>= ?n 0} {< ?n 9}} {power ?m ?n} {undefined ?e "the exponent is out of range"}}
    {value (negate ?a)} => {- {value ?a}}
    {value (square ?a)} => {power {value ?a} 2}
generator:
  rules: |
    {program ?size} => (binary add {random ?size} {pick ((square 3) (binary power 2 {random 3}))})
graph:
  rules: |
    {program ?e ...} do {draw-block "sums" all (?e ...) () "one block"} => ()
