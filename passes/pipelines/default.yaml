name: default
about: The backbone with the optimisations.
extends: plain
passes:
  - group: optimise
    passes:
      - open-code
      - direct-lets
      - split-arithmetic
      - find-loops
      - inline
      - propagate
      - simplify-tests
      - drop-dead
      - share-closures
      - lift-known
      - direct-calls
      - thread-jumps
