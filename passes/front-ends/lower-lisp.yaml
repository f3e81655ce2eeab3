name: lower-lisp
about: Turn the small Lisp into Scheme. `nil` is the empty list, and `true` a symbol.
from: lisp
to: surface
strategy: top-down
rules: |
  (def ?name (?param ...) ?body) where ?file = (file-of ?name)
    => (define ?file ?name (lambda (?param ...) ?body))
  (def ?name (?param ...) ?body ...) where ?file = (file-of ?name)
    => (define ?file ?name (lambda (?param ...) (begin ?body ...)))

  (last ?value)
    => (letrec* ((show (lambda (it)
                         (cond (test (prim null? it) (prim display '"nil"))
                               (test (prim pair? it) (begin (prim display '"(") (app rest it)))
                               (else (prim write it)))))
                 (rest (lambda (it)
                         (begin (app show (prim car it))
                                (cond (test (prim pair? (prim cdr it))
                                            (begin (prim display '" ") (app rest (prim cdr it))))
                                      (test (prim null? (prim cdr it)) (prim display '")"))
                                      (else (begin (prim display '" . ")
                                                   (app show (prim cdr it))
                                                   (prim display '")"))))))))
         (begin (app show ?value) (prim newline)))

  (nil) => '()
  (true) => 'true
  (number ?value) => '?value
  (string ?value) => '?value
  (symbol ?name) => '?name
  (list (?element ...) ?tail) => (prim append (prim list ?element ...) ?tail)
  (list (?element ...)) => (prim list ?element ...)

  is? => (lambda (a b) (if (prim eqv? a b) 'true '()))
  nil? => (lambda (a) (if (prim null? a) 'true '()))
  atom? => (lambda (a) (if (or (prim pair? a) (prim null? a)) '() 'true))
  ?compare:symbol when (one-of? ?compare < > =) => (lambda (a b) (if (prim ?compare a b) 'true '()))

  (lambda (?param ...) ?body) => (lambda (?param ...) ?body)
  (lambda (?param ...) ?body ...) => (lambda (?param ...) (begin ?body ...))
  (let ((?name ?value) ...) ?body) => (let ((?name ?value) ...) ?body)
  (let ((?name ?value) ...) ?body ...) => (let ((?name ?value) ...) (begin ?body ...))
  (cond (?test ?result) ...) => (cond (test (prim not (prim null? ?test)) ?result) ... (else '()))
  (call ?operator ?operand ...) => (app ?operator ?operand ...)
examples:
  - in: (cond (x (call f (nil))))
    out: (cond (test (prim not (prim null? x)) (app f '())) (else '()))
