format: 2
name: rest-list-copied
about: "Bind the rest parameter of an applied lambda to a copy of the list."
from: core
rules: |
  (prim apply (lambda (?x . ?rest) ?body) ?a ?l)
    => (let ((a ?a) (l ?l)) (if (prim list? l) (let ((?x a) (?rest (prim list-copy l))) ?body) (prim apply (lambda (?x . ?rest) ?body) a l)))
