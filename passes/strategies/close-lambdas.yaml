name: close-lambdas
about: Give each lambda its free variables as extra parameters.
from: core
to: closed
needs: [unique-names, letrec-binds-lambdas, locals-unassigned]
plugin: close-lambdas
examples:
  - in: (lambda (foo) (app foo (lambda (bar) (app bar foo))))
    out: |
      (partial (lambda () (foo) (app foo (partial (lambda (foo) (bar) (app bar foo)) foo))))
  - in: (lambda (n) (letrec* ((f (lambda () (app f (app f) n)))) f))
    out: |
      (partial
        (lambda () (n) (fix ((f (partial (lambda (f n) () (app f (app f) n)) f n))) f)))
  - in: (let ((n '1)) (letrec* ((f (lambda (x) (app f n)))) (app f n)))
    out: (let ((n '1)) (functions ((f (lambda (n) (x) (call f n n)))) (call f n n)))
