name: text
about: The characters of a source file.
opaque: true
