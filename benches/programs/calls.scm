;; Small recursive procedures: the cost of a call and a return.
(define (choose n k)
  (if (or (= k 0) (= k n)) 1 (+ (choose (- n 1) (- k 1)) (choose (- n 1) k))))

(define (towers n from to spare)
  (if (= n 0) 0 (+ (towers (- n 1) from spare to) 1 (towers (- n 1) spare to from))))

(write (list (choose 26 12) (towers 23 'a 'b 'c)))
(newline)
