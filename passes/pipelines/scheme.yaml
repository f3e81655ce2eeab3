name: scheme
about: The front end for R7RS Scheme, and for any file that no other front end claims.
extensions: [scm, "*"]
passes: [parse, expand]
