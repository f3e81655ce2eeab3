# Run its examples:  nanodrive test NAME.yaml
# See what it does:  nanodrive --with NAME.yaml --diff PROGRAM
# Look for mistakes: nanodrive fuzz --with NAME.yaml
format: 2
name: NAME
about: Swap the branches instead of negating the test.
from: core # `nanodrive lang core` shows its forms
rules: |
  (if (prim not ?test) ?then ?else) => (if ?test ?else ?then)
examples:
  - in: |
      (if (prim not ready) '1 '2)
    out: |
      (if ready '2 '1)
