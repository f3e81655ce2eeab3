name: eta-reduces
about: Wrong on purpose; the operator may be assigned before the call.
from: core
rules: |
  (lambda (?x) (app ?f:var ?x)) when (not (same? ?f ?x)) => ?f
