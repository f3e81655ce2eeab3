;; Symbolic lists: a pattern matcher rewrites Peano arithmetic to its normal form.
(define rules
  '(((add z ?b) ?b)
    ((add (s ?a) ?b) (s (add ?a ?b)))
    ((mul z ?b) z)
    ((mul (s ?a) ?b) (add ?b (mul ?a ?b)))))

(define (match pattern term bound)
  (cond ((not bound) #f)
        ((memq pattern '(?a ?b)) (cons (cons pattern term) bound))
        ((pair? pattern)
         (and (pair? term) (match (cdr pattern) (cdr term) (match (car pattern) (car term) bound))))
        (else (and (eq? pattern term) bound))))

(define (build template bound)
  (cond ((pair? template) (step (map (lambda (part) (build part bound)) template)))
        ((assq template bound) => cdr)
        (else template)))

(define (step term)
  (let try ((rules rules))
    (cond ((null? rules) term)
          ((match (caar rules) term '()) => (lambda (bound) (build (cadar rules) bound)))
          (else (try (cdr rules))))))

(define (numeral n) (if (= n 0) 'z (list 's (numeral (- n 1)))))
(define (value term) (if (pair? term) (+ 1 (value (cadr term))) 0))

(do ((n 1 (+ n 1)) (total 0 (+ total (value (step (list 'mul (numeral n) (numeral n)))))))
    ((> n 130) (write total) (newline)))
