name: formulas
about: Boolean formulas.
extends: gates
add:
  Signal:
    not: (not a:Signal)
    and: (and a:Signal b:Signal)
    or: (or a:Signal b:Signal)
    xor: (xor a:Signal b:Signal)
