name: lift
about: Move each lambda to the top level, under a name.
from: closed
to: lifted
plugin: lift
examples:
  - in: (partial (lambda () (x) (partial (lambda (x) (y) x) x)))
    out: |
      (function lambda2 (lambda (x) (y) x))
      (function lambda1 (lambda () (x) (partial lambda2 x)))
      (partial lambda1)
