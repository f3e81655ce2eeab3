name: swaps-captures
about: Wrong on purpose; it fills the slots of a closure in the wrong order.
from: hoisted
rules: |
  (closure 2 (?a ?b) ?label) => (closure 2 (?b ?a) ?label)
