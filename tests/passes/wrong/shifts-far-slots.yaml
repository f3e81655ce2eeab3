name: shifts-far-slots
about: Wrong on purpose; it reads the slot before the fourth.
from: hoisted
rules: |
  (var env ?i) when (>= ?i 3) where ?j = (- ?i 1) => (var env ?j)
