name: lower-pn
about: Turn the scopes into Scheme. `()` is the empty list.
from: pn-scoped
to: surface
strategy: top-down
rules: |
  (script ?scope) => ?scope
  (scope (locals) (nonlocals ?_ ...) ?body) => ?body
  (scope (locals ?name ...) (nonlocals ?_ ...) ?body) => (let ((?name (prim %undefined)) ...) ?body)
  (use ?name) where ?written = (name-of ?name) => (prim %defined ?name '?written)
  (assign ?name ?value) => (begin (set! ?name ?value) '())
  (function () ?scope) => (lambda (ignored) ?scope)
  (function (?param ...) ?scope) => (lambda (?param ...) ?scope)

  (apply ?operator ?operand) => (app ?operator ?operand)
  (apply ?operator ?operand ...) => (prim %curried ?operator ?operand ...)
  (block) => '()
  (block ?only) => ?only
  (block ?statement ...) => (begin ?statement ...)
  (if ?test ?then) => (if ?test ?then '())
  (if ?test ?then ?else) => (if ?test ?then ?else)
  (print ?value)
    => (let ((value ?value))
         (begin (prim display (case value (among (#t) 'true) (among (#f) 'false) (otherwise value)))
                (prim newline)
                value))

  (unit) => '()
  (true) => '#t
  (false) => '#f
  (number ?value) => '?value
  (string ?value) => '?value
  (negate ?a) => (prim - ?a)
  (equal ?a ?b) => (prim %same? ?a ?b)
  (unequal ?a ?b) => (prim not (prim %same? ?a ?b))
  (at-most ?a ?b) => (prim <= ?a ?b)
  (at-least ?a ?b) => (prim >= ?a ?b)
  (less ?a ?b) => (prim < ?a ?b)
  (greater ?a ?b) => (prim > ?a ?b)
  (add ?a ?b) => (prim + ?a ?b)
  (subtract ?a ?b) => (prim - ?a ?b)
  (multiply ?a ?b) => (prim * ?a ?b)
  (divide ?a ?b) => (prim / ?a ?b)
  (remainder ?a ?b) => (prim remainder ?a ?b)
examples:
  - in: (script (scope (locals x) (nonlocals) (assign x (use x))))
    out: (let ((x (prim %undefined))) (begin (set! x (prim %defined x 'x)) '()))
