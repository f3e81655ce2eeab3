name: times-zero
about: Wrong on purpose; it drops the effects of an operand.
from: core
rules: |
  (prim * ?e '0) => '0
