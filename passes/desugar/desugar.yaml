format: 2
name: desugar
about: Turn the last derived form, the named `let`, into `letrec*`.
from: surface
to: core
# Variables are told apart by their binders and not by their names, so no value can capture ?self.
rules: |
  (named-let ?self ((?name ?value) ...) ?body)
    => (letrec* ((?self (lambda (?name ...) ?body))) (app ?self ?value ...))
examples:
  - in: (named-let f ((x f)) (app f x))
    out: (letrec* ((g (lambda (x) (app g x)))) (app g f))
