format: 2
name: char-ci-by-downcase
about: "Compare characters without case by downcasing both; wrong for final sigma, long s and the micro sign, which fold but do not downcase."
from: core
rules: |
  (prim char-ci=? ?a ?b) => (let ((a ?a) (b ?b)) (prim char=? (prim char-downcase a) (prim char-downcase b)))
