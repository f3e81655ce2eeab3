format: 1
name: fold-sums
from: core
strategy: fixpoint
needs: [unique-names]
breaks: [letrec-binds-lambdas]
after: [box-assigned]
before: [hoist]
rules: |
  (prim + '?a:integer '?b:integer ?rest ...) where ?sum = (+ ?a ?b) => (prim + '?sum ?rest ...)
  (let ((?x ?e)) ?body) when (and (pure? ?e) (not (free-in? ?x ?body))) => ?body
