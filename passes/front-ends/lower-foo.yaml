name: lower-foo
about: Turn the curried language into Scheme.
from: foo
to: surface
strategy: top-down
# A definition without parameters is a promise, so the order of definitions does not matter.
rules: |
  (definition ?name () ?body) where ?file = (file-of ?name)
    => (define ?file ?name (prim %promise '#f (lambda () (prim %promise '#t ?body))))
  (definition ?name (?param ...) ?body) where ?file = (file-of ?name)
    => (define ?file ?name (lambda (?param ...) ?body))
  ?global:symbol => (prim force ?global)

  (finish)
    => (let ((value (prim force main)))
         (begin (prim display (case value (among (#t) 'true) (among (#f) 'false) (otherwise value)))
                (prim newline)))

  (number ?value) => '?value
  (true) => '#t
  (false) => '#f
  (fun (?param ...) ?body) => (lambda (?param ...) ?body)
  (let ?name () ?value ?body) => (let ((?name ?value)) ?body)
  (let ?name (?param ...) ?value ?body) => (let ((?name (lambda (?param ...) ?value))) ?body)
  (let-rec ?name () ?value ?body) => (letrec* ((?name ?value)) ?body)
  (let-rec ?name (?param ...) ?value ?body)
    => (letrec* ((?name (lambda (?param ...) ?value))) ?body)
  (apply ?operator ?operand ...) => (prim %curried ?operator ?operand ...)

  (negate ?a) => (prim - ?a)
  (or ?a ?b) => (or ?a ?b)
  (and ?a ?b) => (and ?a ?b)
  (equal ?a ?b) => (prim eqv? ?a ?b)
  (unequal ?a ?b) => (prim not (prim eqv? ?a ?b))
  (at-most ?a ?b) => (prim <= ?a ?b)
  (at-least ?a ?b) => (prim >= ?a ?b)
  (less ?a ?b) => (prim < ?a ?b)
  (greater ?a ?b) => (prim > ?a ?b)
  (add ?a ?b) => (prim + ?a ?b)
  (subtract ?a ?b) => (prim - ?a ?b)
  (multiply ?a ?b) => (prim * ?a ?b)
  (divide ?a ?b) => (prim quotient ?a ?b)
  (remainder ?a ?b) => (prim remainder ?a ?b)
examples:
  - in: (definition twice (f x) (apply f (apply f x)))
    out: (define "lower-foo.yaml" twice (lambda (f x) (prim %curried f (prim %curried f x))))
