format: 2
name: allocated-rematerialise-sum
about: "Shorten a dependency by computing a second load from the first one's source; wrong when the first load overwrote that source register."
from: allocated
rules: |
  (begin ?e ... (set (r ?a) (prim cdr (r ?p))) (set (r ?b) (prim car (r ?a))) ?f ... ?last)
    => (begin ?e ... (set (r ?a) (prim cdr (r ?p))) (set (r ?b) (prim cadr (r ?p))) ?f ... ?last)
