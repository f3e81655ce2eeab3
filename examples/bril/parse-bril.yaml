# @main { x: int = const 1; print x; }  =>  (function main () void (set x int (const 1)) (print x))
format: 2
name: parse-bril
about: Read the text form of core Bril.
from: text
to: bril
grammar:
  file: bril.pest
  symbols: [variable, name, type_]
  strings: [word]
  data: [integer]
  constants: { true_: "#t", false_: "#f", void: void }
examples:
  - in: |
      # ARGS: 7 true
      @main(n: int, print: bool) {
      .top:  # Other comments are dropped.
        ret: bool = const false;
        br print .top .top;
      }
    out: |
      (arguments "7" "true")
      (function main ((n int) (print bool)) void
        (label top) (set ret bool (const #f)) (br print top top))
