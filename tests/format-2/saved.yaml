name: saved
passes:
  - keys/parse-sums.yaml
  - group: tidy
    repeat: 2
    passes:
      - { pass: keys/shorten.yaml, as: gently, options: { most: 2 } }
      - keys/drop-zero.yaml
  - { pass: keys/shorten.yaml, as: fully, options: { most: 2 } }
  - keys/to-shell.yaml
