name: flatten
about: Turn nested control into labels and jumps.
from: allocated
to: flat
plugin: flatten
examples:
  - in: |
      (p "" #f 1 (if (r 2) '1 '2))
    out: |
      (p "" #f 1 (jump-unless (r 2) L1) (return '1) (label L1) (return '2))
