format: 2
name: denested-same-allocation
about: "Number values: two neighbouring calls of one primitive that neither writes nor allocates by its effect give one value; wrong for those that read and give a new object, such as reverse."
from: denested
rules: |
  (let* ((?x ?e) ... (?a (prim ?op ?o ...)) (?b (prim ?op ?o ...)) (?y ?f) ...) ?body)
    when {matches? {effect ?op} {or pure partial reads}}
    => (let* ((?x ?e) ... (?a (prim ?op ?o ...)) (?b (var tmp ?a)) (?y ?f) ...) ?body)
