name: operator-last
about: Wrong on purpose; the operand may assign the operator.
from: hoisted
rules: |
  (app (var glo ?g) ?a) => (let ((t ?a)) (app (var glo ?g) (var tmp t)))
