format: 2
name: receive-rest-as-list
about: "A consumer with one required parameter and a rest gets the producer's last primitive directly; wrong for the primitives that return two values."
from: core
rules: |
  (prim call-with-values (lambda () (prim ?op ?a ...)) (lambda (?x . ?rest) ?body))
    when {= {effect ?op} partial}
    => (let ((?x (prim ?op ?a ...)) (?rest '())) ?body)
