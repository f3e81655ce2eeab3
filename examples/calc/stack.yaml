name: stack
about: The code of a stack machine.
opaque: true
