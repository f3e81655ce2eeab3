format: 2
name: lower-and
about: Turn `and` into `if`.
from: surface
removes: [and]
strategy: fixpoint
rules: |
  (and) => '#t
  (and ?last) => ?last
  (and ?first ?rest ...) => (if ?first (and ?rest ...) '#f)
examples:
  - in: (and a b c)
    out: (if a (if b c '#f) '#f)
