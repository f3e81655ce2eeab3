name: double-negation
about: Wrong on purpose; it keeps a value where a boolean was made.
from: core
rules: |
  (prim not (prim not ?e)) => ?e
