format: 2
name: flat-invert-compare
about: "Turn a branch unless one register is less than another into a branch if it is at least that; wrong for NaN."
from: flat
strategy: fixpoint
rules: |
  (?name ?info ?defines ?arity ?before ... (jump-unless (prim < (r ?a) (r ?b)) ?l) ?after ...)
    => (?name ?info ?defines ?arity ?before ... (jump-if (prim >= (r ?a) (r ?b)) ?l) ?after ...)
