format: 2
name: match
about: Compile the nested patterns of a small ML to decision trees.
passes: [compile-match]
