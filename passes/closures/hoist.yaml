name: hoist
about: Make each lambda an entry of its own, and say where each variable is stored.
from: core
to: hoisted
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
plugin: hoist
examples:
  - in: (define "k.scm" k (lambda (a) (lambda () a)))
    out: |
      (def1 "k: k.scm" k 0 (closure 0 () closure1))
      (closure1 "k: k.scm" #f 1 (closure 1 ((var loc 0)) closure2))
      (closure2 "k: k.scm" #f 0 (var env 0))
