name: assemble
about: Choose the VM's instructions.
from: flat
to: bytecode
plugin: assemble
examples:
  - in: |
      (p "p: a.scm" #f 1 (set (r 2) (prim + '1 (r 2))) (return (r 2)))
    out: |
      p "p: a.scm": takes 1, captures 0, frame 3
          0  add-int            r2 r2 '1
          1  return             r2
      main "top level": takes 0, captures 0, frame 4
          0  load               r2 void
          1  return             r2
