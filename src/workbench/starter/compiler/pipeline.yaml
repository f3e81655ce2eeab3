name: optimised
extends: unoptimised
passes: [simplify]
