format: 1
name: lower-double
from: doubled
to: core
rules: |
  (double ?_ ?name ?value ?body) => (let ((?name (let ((once ?value)) (prim + once once)))) ?body)
