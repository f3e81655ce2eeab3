name: wrong-slot
about: Wrong on purpose; it reads the wrong slot of a closure.
from: hoisted
rules: |
  (var env 1) => (var env 0)
