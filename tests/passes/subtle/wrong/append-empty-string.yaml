format: 2
name: append-empty-string
about: "Return the other string when one operand of string-append is empty; wrong because the result must be a new string."
from: core
rules: |
  (prim string-append ?a ?b)
    => (let ((a ?a) (b ?b))
         (if (if (prim string? a) (if (prim string? b) (prim = (prim string-length b) '0) '#f) '#f) a (prim string-append a b)))
