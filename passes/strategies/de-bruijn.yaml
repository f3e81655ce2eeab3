name: de-bruijn
about: Replace each variable by the number of binders between it and its own.
from: core
to: de-bruijn
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
plugin: de-bruijn
examples:
  - in: |
      (let ((b '1)) (let ((c '2))
        (lambda (x y) (let ((z (app x y c))) (lambda (a) (app a z y b))))))
    out: |
      (let ('1) (let ('2) (fun 2 (let ((app #1 #0 #2)) (fun 1 (app #0 #1 #2 #5))))))
