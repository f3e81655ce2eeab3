name: fix-letrec
about: Split each `letrec*` until it binds only lambdas that are never assigned.
from: core
needs: [unique-names]
gives: [letrec-binds-lambdas]
breaks: [locals-unassigned, reentrant-locals-unassigned]
introduces: [let, letrec*, set!, begin, prim, quote]
plugin: fix-letrec
examples:
  - in: (letrec* ((f (lambda () (app f a))) (a '1)) f)
    out: (let ((a '1)) (letrec* ((f (lambda () (app f a)))) f))
  - in: (letrec* ((a (app g (lambda () a)))) '0)
    out: |
      (let ((a (prim %undefined)))
        (begin (set! a (app g (lambda () (prim %defined a 'a)))) '0))
