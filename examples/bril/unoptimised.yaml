name: unoptimised
about: Read Bril, check it, and write it out again.
passes: [parse-bril, print-bril]
