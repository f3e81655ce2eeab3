name: denest
about: Name every intermediate value.
from: hoisted
to: denested
plugin: denest
examples:
  - in: (e "" x 0 (prim + (app (var glo f)) '1))
    out: (e "" x 0 (let* ((f (var glo f)) (r (app (var tmp f)))) (prim + (var tmp r) '1)))
