format: 2
name: summing
extensions: [sums]
passes:
  - parse-sums
  - group: tidy
    repeat: 2
    passes:
      - { pass: shorten, as: gently }
      - drop-zero
  - { pass: shorten, as: fully, options: { most: 2 } }
  - to-shell
order: [gently, drop-zero]
