name: floats-let
about: Wrong on purpose; it moves an effect ahead of another.
from: core
rules: |
  (prim + ?a (let ((?x ?e)) ?b)) => (let ((?x ?e)) (prim + ?a ?b))
