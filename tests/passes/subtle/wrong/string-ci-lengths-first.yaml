format: 2
name: string-ci-lengths-first
about: "Reject strings of different lengths before comparing them without case; wrong when folding changes the length, as for sharp s."
from: core
rules: |
  (prim string-ci=? ?a ?b)
    => (let ((a ?a) (b ?b)) (if (prim = (prim string-length a) (prim string-length b)) (prim string-ci=? a b) '#f))
