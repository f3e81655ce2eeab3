format: 2
name: allocated-load-from-source
about: "Compute a second load from the first one's source, when that register survives."
from: allocated
rules: |
  (begin ?e ... (set (r ?a) (prim cdr (r ?p))) (set (r ?b) (prim car (r ?a))) ?f ... ?last) when {not {= ?a ?p}}
    => (begin ?e ... (set (r ?a) (prim cdr (r ?p))) (set (r ?b) (prim cadr (r ?p))) ?f ... ?last)
