name: unoptimised
passes: [parse-source, print-source]
