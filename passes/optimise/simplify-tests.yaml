name: simplify-tests
about: Keep no value where only its truth matters.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
introduces: [if, quote]
plugin: simplify-tests
examples:
  - in: (if (let ((t a)) (if t t (prim not b))) c d)
    out: (if (if a '#t (if b '#f '#t)) c d)
