name: lisp
about: The front end for a small Lisp.
extensions: [lisp]
passes: [parse-lisp, lower-lisp]
