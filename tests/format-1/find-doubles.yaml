format: 1
name: find-doubles
from: core
to: doubled
strategy: once
options:
  factor: { default: 2, choices: [2], about: What to look for. }
rules: |
  (prim * ?e '?n:integer) when (= ?n ?factor) => (double "found" twice ?e twice)
examples:
  - in: (prim * a '2)
    out: (double "found" t a t)
