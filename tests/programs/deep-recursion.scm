(define (count-down n) (if (= n 0) 0 (+ 1 (count-down (- n 1)))))
(write (count-down 10000000))
(newline)

;; Each capture copies only what was pushed since the last, or this would take hours.
(define (capture-often depth times)
  (if (> depth 0)
      (+ 1 (capture-often (- depth 1) times))
      (do ((i 0 (+ i 1)) (sum 0 (+ sum (call/cc (lambda (k) (k 1)))))) ((= i times) sum))))
(write (capture-often 1000000 1000000))
(newline)

(define (nest n) (do ((i 0 (+ i 1)) (tree '() (list tree))) ((= i n) tree)))
(write (equal? (nest 1000000) (nest 1000000)))
(write (string-length (call-with-output-string (lambda (port) (write (nest 1000000) port)))))
(newline)

;; A call that has to grow the stack is made a second time, and still finds its operator.
(define (through procedure n) (if (= n 0) 0 (+ 1 (procedure procedure (- n 1)))))
(define (captured procedure) (lambda (n) (if (= n 0) 0 (+ 1 ((captured procedure) (- n 1))))))
(write (list (through through 100000) ((captured car) 100000) (length (map list (make-list 100000 0)))))
(newline)
