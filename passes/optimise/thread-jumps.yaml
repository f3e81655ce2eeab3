name: thread-jumps
about: Replace a jump by a copy of the test or return that it leads to.
from: flat
introduces: [jump-if, jump-unless, label]
plugin: thread-jumps
examples:
  - in: |
      (p "" #f 1 (label top) (jump-unless (r 2) out) (set (r 2) (prim cdr (r 2))) (jump top)
        (label out) (return (r 2)))
    out: |
      (p "" #f 1 (label top) (jump-unless (r 2) out) (label top+) (set (r 2) (prim cdr (r 2)))
        (jump-if (r 2) top+) (label out) (return (r 2)))
