name: turns-jump
about: Turns a comparison of two values round.
from: flat
rules: |
  (jump-unless (prim < ?a ?b) ?label) => (jump-unless (prim > ?b ?a) ?label)
