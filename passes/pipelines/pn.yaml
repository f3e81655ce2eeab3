name: pn
about: The front end for a language in which a name may be used before its definition.
extensions: [pn]
passes: [parse-pn, resolve-names, lower-pn]
