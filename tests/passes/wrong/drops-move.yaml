name: drops-move
about: Wrong on purpose; it drops a move between registers.
from: flat
rules: |
  (set (r ?n) (r ?m)) => (do (r ?m))
