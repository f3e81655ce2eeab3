name: substitutes-let
about: Wrong on purpose; it repeats or drops the effects of a value.
from: core
rules: |
  (let ((?x ?e)) ?body) when (not (assigned? ?x ?body)) where ?new = (substitute ?x ?e ?body) => ?new
