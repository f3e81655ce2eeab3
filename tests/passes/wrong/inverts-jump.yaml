name: inverts-jump
about: Wrong on purpose; it inverts a branch.
from: flat
rules: |
  (jump-unless (prim < ?a ?b) ?label) => (jump-if (prim < ?a ?b) ?label)
