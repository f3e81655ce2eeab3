name: forwards-global
about: Wrong on purpose; what runs in between may assign the global.
from: hoisted
rules: |
  (begin (set! glo ?g ?v) ?e (var glo ?g)) => (let ((t ?v)) (begin (set! glo ?g (var tmp t)) ?e (var tmp t)))
