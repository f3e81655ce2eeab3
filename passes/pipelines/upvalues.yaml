name: upvalues
about: Captured variables stay in their frame, and closures share them.
extends: plain
without: [box-assigned, hoist]
passes:
  - box-reentrant
  - group: hoist
    passes: [upvalues, place-cells]
