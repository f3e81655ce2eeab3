name: times-one
about: Wrong on purpose; it drops a type check.
from: core
rules: |
  (prim * ?e '1) => ?e
