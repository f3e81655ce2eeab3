# `fuzz` with this pipeline compares the meaning of C with what gcc makes of the same program.
format: 2
name: against-gcc
passes: [parse-c, print-c]
