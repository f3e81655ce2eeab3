name: lift
about: Free variables become parameters, and lambdas move to the top level.
extends: plain
without: [hoist]
passes:
  - smash
  - group: hoist
    passes: [close-lambdas, lift, pack-partials]
