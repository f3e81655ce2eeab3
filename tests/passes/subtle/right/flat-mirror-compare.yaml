format: 2
name: flat-mirror-compare
about: "Mirror a comparison of two registers, which keeps its answer for NaN."
from: flat
strategy: fixpoint
rules: |
  (?name ?info ?defines ?arity ?before ... (jump-unless (prim < (r ?a) (r ?b)) ?l) ?after ...)
    => (?name ?info ?defines ?arity ?before ... (jump-unless (prim > (r ?b) (r ?a)) ?l) ?after ...)
