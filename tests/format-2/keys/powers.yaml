format: 2
name: powers
from: sums
functions: |
  function {power Integer Integer} -> Integer
  {power ?_ 0} => 1
  {power ?base ?n} => {* ?base {power ?base {- ?n 1}}}
examples:
  - { call: "{power 2 5}", out: "32" }
