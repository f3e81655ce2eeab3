name: foo
about: The front end for a curried language.
extensions: [foo]
passes: [parse-foo, lower-foo]
