name: optimised
extends: unoptimised
passes: [peephole]
