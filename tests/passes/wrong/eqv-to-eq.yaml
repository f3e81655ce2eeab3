name: eqv-to-eq
about: Wrong on purpose; equal big integers need not be one object.
from: core
rules: |
  (prim eqv? ?a ?b) => (prim eq? ?a ?b)
