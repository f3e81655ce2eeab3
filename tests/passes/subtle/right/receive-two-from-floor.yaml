format: 2
name: receive-two-from-floor
about: "Give a consumer of two values the quotient and the remainder directly, for exact integers and a divisor that is not zero."
from: core
rules: |
  (prim call-with-values (lambda () (prim floor/ ?a ?b)) (lambda (?q ?r) ?body))
    => (let ((a ?a) (b ?b) (k (lambda (?q ?r) ?body)))
         (if (if (prim exact-integer? a) (if (prim exact-integer? b) (prim not (prim eq? b '0)) '#f) '#f)
             (let ((m (prim modulo a b))) (app k (prim quotient (prim - a m) b) m))
             (prim call-with-values (lambda () (prim floor/ a b)) k)))
