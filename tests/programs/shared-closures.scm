;; Procedures that call one another, with more free variables than can become arguments.
(define (walk a b c d e steps)
  (define (even-step n made)
    (if (= n 0) made (odd-step (- n 1) (cons (lambda () (list n a b)) made))))
  (define (odd-step n made)
    (define (up k) (if (= k 0) (+ a b c d e) (down (- k 1))))
    (define (down k) (if (= k 0) (* a b c d e n) (up (- k 1))))
    (set! e (+ e 1))
    (if (= n 0) made (even-step (- n 1) (cons (let ((sum (up n))) (lambda () (list sum c e))) made))))
  (map (lambda (thunk) (thunk)) (even-step steps '())))

(for-each (lambda (steps) (write (walk 1 2 3 4 steps steps)) (newline)) '(0 3 4))
