format: 2
name: rest-list-shared
about: "Bind the rest parameter of an applied lambda to the list itself; wrong because the rest list must be newly allocated."
from: core
rules: |
  (prim apply (lambda (?x . ?rest) ?body) ?a ?l)
    => (let ((a ?a) (l ?l)) (if (prim list? l) (let ((?x a) (?rest l)) ?body) (prim apply (lambda (?x . ?rest) ?body) a l)))
