;;; What is simpler to say with the numeric tower than inside it.

;; The simplest rational in an interval has the shortest continued fraction.
(define (rationalize number tolerance)
  (define (simplest low high)
    (let ((whole (floor low)))
      (cond ((= whole low) whole)
            ((< whole (floor high)) (+ whole 1))
            (else (+ whole (/ (simplest (/ (- high whole)) (/ (- low whole)))))))))
  (cond ((and (exact? number) (exact? tolerance))
         (let ((low (- number (abs tolerance))) (high (+ number (abs tolerance))))
           (cond ((positive? low) (simplest low high))
                 ((negative? high) (- (simplest (- high) (- low))))
                 (else 0))))
        ((or (nan? number) (nan? tolerance)) +nan.0)
        ((infinite? tolerance) (if (infinite? number) +nan.0 0.0))
        ((infinite? number) number)
        (else (inexact (rationalize (exact number) (exact tolerance))))))

;; Equality for a language in which 1 and 1.0 are the same number.
(define (%same? a b)
  (if (and (number? a) (number? b)) (= a b) (equal? a b)))
