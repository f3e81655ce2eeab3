name: captures
about: Wrong on purpose; it binds a variable again around code that means the outer one.
from: core
rules: |
  (let ((?x ?e)) (let ((?y ?f)) ?body)) where ?new = (substitute ?y ?x ?body)
    => (let ((?x ?e)) (let ((?x ?f)) ?new))
