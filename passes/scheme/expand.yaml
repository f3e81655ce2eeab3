name: expand
about: Expand macros and libraries, and tell variables apart.
from: datum
to: surface
plugin: expand
examples:
  - in: |
      (define-syntax first (syntax-rules () ((_ a b) (let ((kept a)) b kept))))
      (lambda (kept) (first 1 kept))
    out: (lambda (outer) (let ((kept '1)) (begin outer kept)))
