name: watermark
about: Closure conversion over de Bruijn indices.
extends: plain
without: [hoist]
passes:
  - group: hoist
    passes: [de-bruijn, watermark, name-slots]
