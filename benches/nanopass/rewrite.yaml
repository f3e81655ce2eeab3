format: 2
name: rewrite
about: One rewrite.
from: core
rules: |
  (if (prim not ?test) ?then ?else) => (if ?test ?else ?then)
