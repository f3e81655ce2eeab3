format: 2
name: optimised
about: Optimise Bril for the number of instructions that it runs.
extends: unoptimised
passes:
  - passes/form-blocks.yaml
  # Each of these is right whatever ran before it, so they may be reordered, repeated or left out.
  - group: optimise
    repeat: 5
    passes:
      - passes/loop-tail-calls.yaml
      - passes/inline-calls.yaml
      - passes/drop-functions.yaml
      - passes/skip-empty-blocks.yaml
      - passes/merge-blocks.yaml
      - passes/propagate-constants.yaml
      - passes/number-values.yaml
      - passes/propagate-copies.yaml
      - passes/combine.yaml
      - passes/simplify.yaml
      - passes/drop-dead-code.yaml
      - passes/coalesce-copies.yaml
      - passes/rotate-loops.yaml
      - passes/hoist-invariants.yaml
      - passes/copy-tails.yaml
      - passes/sink.yaml
  # The way back to Bril as it is written.
  - passes/cut-unassigned.yaml
  - passes/reuse-constants.yaml
  - passes/name-constants.yaml
  - passes/split-constants.yaml
  - passes/order-blocks.yaml
  - passes/list-blocks.yaml
