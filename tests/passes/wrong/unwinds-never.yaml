name: unwinds-never
about: Wrong on purpose; the body may escape.
from: core
rules: |
  (prim dynamic-wind (lambda () ?a) (lambda () ?b) (lambda () ?c)) => (begin ?a (let ((v ?b)) (begin ?c v)))
