name: nested-let
about: Floats a `let` out of a value.
from: core
rules: |
  (let ((?x (let ((?y ?e)) ?f))) ?body) => (let ((?y ?e)) (let ((?x ?f)) ?body))
