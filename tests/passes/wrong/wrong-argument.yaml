name: wrong-argument
about: Wrong on purpose; it reads the wrong argument.
from: hoisted
rules: |
  (var loc 2) => (var loc 1)
