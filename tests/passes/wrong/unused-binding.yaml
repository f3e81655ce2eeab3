name: unused-binding
about: Wrong on purpose; it drops the effects of an unused value.
from: core
rules: |
  (let ((?x ?e)) ?body) when (not (free-in? ?x ?body)) => ?body
