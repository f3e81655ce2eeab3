name: recognise-primitives
about: Turn a call to a built-in into a `prim`, unless the program redefines its name.
from: surface
introduces: [prim]
plugin: recognise-primitives
examples:
  - in: |
      (define "f.scm" cdr car)
      (app car (app cdr x))
    out: |
      (define "f.scm" cdr car)
      (prim car (app cdr x))
