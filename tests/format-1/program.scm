(define-record-type tally (make-tally count) tally? (count tally-count set-tally-count!))

(define (counter step)
  (let ((total 0))
    (lambda () (set! total (+ total step)) total)))

(define (parity n)
  (define (even n) (if (= n 0) 'even (odd (- n 1))))
  (define (odd n) (if (= n 0) 'odd (even (- n 1))))
  (list (even n) (procedure? odd)))

(define (sum-to n . start)
  (do ((i 0 (+ i 1)) (sum (if (null? start) 0 (car start)) (+ sum i))) ((> i n) sum)))

(let* ((next (counter 3)) (first (next)) (kept (make-tally (* (next) 2))))
  (when (tally? kept) (set-tally-count! kept (+ first (tally-count kept))))
  (write (list (tally-count kept) (parity 7) (sum-to 4 0.5) (map + '(1 2) '(3 4))
               (case first ((3) "three") (else #\x))
               (guard (problem ((symbol? problem) problem)) (raise 'caught))
               (cond ((assv 2 '((2 . #(1/2 #u8(7))))) => cdr) (else #f))))
  (newline))
