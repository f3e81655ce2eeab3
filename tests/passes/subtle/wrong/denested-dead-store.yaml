format: 2
name: denested-dead-store
about: "Drop a set-cdr! that is overwritten after one load from another operand; wrong when that operand is the same pair."
from: denested
rules: |
  (let* ((?x ?e) ... (?s (prim set-cdr! ?p ?v)) (?t (prim cdr ?q)) (?u (prim set-cdr! ?p ?w)) (?y ?f) ...) ?body)
    when {not {= ?p ?q}} when {not {free-in? ?s ?q ?w ?f ... ?body}}
    => (let* ((?x ?e) ... (?t (prim cdr ?q)) (?u (prim set-cdr! ?p ?w)) (?y ?f) ...) ?body)
