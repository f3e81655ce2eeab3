format: 2
name: char-ci-by-foldcase
about: "Compare characters without case by folding both, after both are evaluated."
from: core
rules: |
  (prim char-ci=? ?a ?b) => (let ((a ?a) (b ?b)) (prim eq? (prim char-foldcase a) (prim char-foldcase b)))
