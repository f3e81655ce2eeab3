name: pack-partials
about: Make each function an entry, and each partial application a closure that calls it.
from: lifted
to: hoisted
plugin: pack-partials
examples:
  - in: |
      (function k (lambda (x) (y) x))
      (define "a.scm" f (partial k '1))
    out: |
      (def1 "f: a.scm" f 0 (closure 1 ('1) closure2))
      (closure1 "f: a.scm" #f 2 (var loc 0))
      (closure2 "f: a.scm" #f 1 (call closure1 (var env 0) (var loc 0)))
