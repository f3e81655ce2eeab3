name: drops-step
about: Wrong on purpose; it drops a step whose value is unused, with its effects.
from: denested
rules: |
  (let* (?before ... (?x (prim display ?e)) ?after ...) ?body)
    when (not (free-in? ?x ?body))
    => (let* (?before ... (?x (prim void)) ?after ...) ?body)
