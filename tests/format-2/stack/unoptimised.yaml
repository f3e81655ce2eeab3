name: unoptimised
passes: [parse-source, to-stack]
