name: plain
about: The backbone, with only what correctness requires. Closures are flat.
passes:
  - group: desugar
    passes:
      - warn-undefined
      - recognise-primitives
      - lower-case
      - lower-cond
      - lower-when
      - lower-and
      - lower-or
      - lower-let-star
      - lower-do
      - desugar
  - rename-apart
  - fix-letrec
  - box-assigned
  - hoist
  - denest
  - tmp-alloc
  - flatten
  - assemble
