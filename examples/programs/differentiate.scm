;; Differentiates sums, products and powers with respect to x.

(define (sum a b)
  (cond ((and (number? a) (number? b)) (+ a b))
        ((eqv? a 0) b)
        ((eqv? b 0) a)
        (else `(+ ,a ,b))))

(define (product a b)
  (cond ((and (number? a) (number? b)) (* a b))
        ((or (eqv? a 0) (eqv? b 0)) 0)
        ((eqv? a 1) b)
        ((eqv? b 1) a)
        (else `(* ,a ,b))))

(define (power base exponent)
  (case exponent ((0) 1) ((1) base) (else `(expt ,base ,exponent))))

(define (derivative term)
  (if (pair? term)
      (let ((a (cadr term)) (b (caddr term)))
        (case (car term)
          ((+) (sum (derivative a) (derivative b)))
          ((*) (sum (product a (derivative b)) (product (derivative a) b)))
          ((expt) (product (product b (power a (- b 1))) (derivative a)))
          (else (error "unknown operator" (car term)))))
      (if (eq? term 'x) 1 0)))

(for-each (lambda (term) (write (derivative term)) (newline))
          '((+ x 3) (* x y) (* x x) (expt (+ (* 2 x) 1) 3)))
