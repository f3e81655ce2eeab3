(define (make-counter step)
  (let ((count 0))
    (lambda () (set! count (+ count step)) count)))

(define (parity n)
  (define (even n) (if (= n 0) 'even (odd (- n 1))))
  (define (odd n) (if (= n 0) 'odd (even (- n 1))))
  (even n))

(define (scale-all factor . items)
  (define (scale item) (* item size))
  (define size (abs factor))
  (map scale items))
