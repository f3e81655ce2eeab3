# (set x int (const 9007199254740993))
#   =>  (set high int (const 9007199254740992)) (set low int (const 1)) (set x int (add high low))
#
# Bril's reference interpreter reads its programs as JSON, and so rounds each constant to a double.
# Folding must not turn a sum that it gets right into a constant that it gets wrong.
format: 2
name: split-constants
about: Write a constant that a double cannot hold as a sum of two that it can.
from: ../blocks.yaml
after: [name-constants]
rules: |
  (set ?x int (const ?n:integer)) when {not {= ?n {integer {float ?n}}}}
    where ?rest = {unsigned 32 ?n}
    where ?high = {fresh-symbol high} where ?low = {fresh-symbol low}
    => (set ?high int (const {- ?n ?rest})) (set ?low int (const ?rest))
       (set ?x int (add ?high ?low))
examples:
  - in: (function f () int (block a (set x int (const 9007199254740993)) (ret x)))
    out: |
      (function f () int
        (block a (set high.1 int (const 9007199254740992)) (set low.2 int (const 1))
          (set x int (add high.1 low.2)) (ret x)))
