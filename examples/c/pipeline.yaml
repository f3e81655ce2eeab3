format: 2
name: optimising
about: C to x86-64.
extends: base
passes:
  - group: optimise
    passes:
      - propagate-constants
      - propagate-copies
      - simplify
      - shorten-jumps
      - remove-unreachable
      - remove-dead-stores
      - reduce-strength
  - coalesce
  - fall-through
