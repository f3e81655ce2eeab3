name: copies-assigned
about: Wrong on purpose; it takes two variables for one, though either may be assigned.
from: core
rules: |
  (let ((?x ?y:local)) ?body) where ?new = (substitute ?x ?y ?body) => ?new
