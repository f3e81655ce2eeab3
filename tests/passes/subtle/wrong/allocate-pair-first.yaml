format: 2
name: allocate-pair-first
about: "Allocate a pair before the call that computes its cdr, and fill it in; wrong when that call returns twice, as both results are then one pair."
from: core
rules: |
  (prim cons ?a (app ?g ?x ...)) => (let ((p (prim cons ?a '#f))) (begin (prim set-cdr! p (app ?g ?x ...)) p))
