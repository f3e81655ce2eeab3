(define-syntax twice (syntax-rules () ((_ e) (let ((x e)) (+ x x)))))

(define (classify x)
  (cond ((and (number? x) (not (< x 0))) (twice x))
        ((assq x '((one . 1))) => cdr)
        (else (case x ((a b) 'letter) (else #f)))))

(define (sum-to n)
  (do ((i 0 (+ i 1)) (sum 0 (+ sum i 1))) ((> i n) sum)
    (when (or (= i 3) (= i 5)) (display i))))

(define (square-of x) (* x x))

(let* ((a (* 2 3)) (b (square-of a)) (unused (list a)))
  (display (classify b)))
