# `fuzz` with this pipeline compares the meaning of C with what gcc makes of the same program.
name: against-gcc
passes: [parse-c, print-c]
