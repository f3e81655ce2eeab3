format: 1
name: stored
extends: default
without: [inline]
passes:
  - find-doubles
  - lower-double.yaml
  - group: tidy
    repeat: true
    passes: [fold-sums]
  - copy
options:
  tmp-alloc: { allocator: stack }
