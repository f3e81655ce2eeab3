name: rename-apart
about: Give new variables to any part in which one variable is bound twice.
from: core
gives: [unique-names]
plugin: rename-apart
examples:
  - in: (lambda (x) (lambda (x) x))
    out: (lambda (x) (lambda (y) y))
