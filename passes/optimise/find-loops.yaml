name: find-loops
about: Turn the tail calls that a local procedure makes to itself into jumps.
from: core
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
introduces: [loop, again, let, lambda, var]
plugin: find-loops
examples:
  - in: (letrec* ((f (lambda (x) (if x (app f (prim cdr x)) x)))) (app f xs))
    out: (loop f ((x xs)) (if x (again f (prim cdr x)) x))
