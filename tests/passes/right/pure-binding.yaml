name: pure-binding
about: Drops an unused value that has no effect.
from: core
rules: |
  (let ((?x ?e)) ?body) when (and (pure? ?e) (not (free-in? ?x ?body))) => ?body
