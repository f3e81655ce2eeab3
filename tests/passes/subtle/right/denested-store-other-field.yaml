format: 2
name: denested-store-other-field
about: "Drop a set-cdr! that is overwritten after a pure primitive; aliasing cannot matter, and the second store fails as the first would."
from: denested
rules: |
  (let* ((?x ?e) ... (?s (prim set-cdr! ?p ?_)) (?t (prim ?op ?q ...)) (?u (prim set-cdr! ?p ?w)) (?y ?f) ...) ?body)
    when {matches? ?op {or pair? null? eq? not cons}} when {not {free-in? ?s ?q ... ?w ?f ... ?body}}
    => (let* ((?x ?e) ... (?t (prim ?op ?q ...)) (?u (prim set-cdr! ?p ?w)) (?y ?f) ...) ?body)
