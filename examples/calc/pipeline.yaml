name: default
passes: [parse-calc, fold, to-stack]
