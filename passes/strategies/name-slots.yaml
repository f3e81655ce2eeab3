name: name-slots
about: Make each closure an entry, and turn its indices into storage.
from: watermarked
to: hoisted
plugin: name-slots
examples:
  - in: |
      (define "a.scm" f (let ('1) (make-closure 1 (#0b) (app #0b #0e))))
    out: |
      (def1 "f: a.scm" f 0 (let ((v '1)) (closure 1 ((var tmp v)) closure1)))
      (closure1 "f: a.scm" #f 1 (app (var loc 0) (var env 0)))
