name: copies-past-call
about: Wrong on purpose; a call may assign the variable.
from: core
rules: |
  (let ((?x ?y:local)) ?b) when (not (assigned? ?x ?b)) when (not (assigned? ?y ?b)) => ?o where ?o = (substitute ?x ?y ?b)
