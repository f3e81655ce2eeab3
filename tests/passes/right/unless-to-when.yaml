name: unless-to-when
about: Spells `unless` with `when`.
from: surface
rules: |
  (unless ?test ?body) => (when (prim not ?test) ?body)
