;; Sorts a permutation by merging runs in pairs.

(define (merge left right)
  (cond ((null? left) right)
        ((null? right) left)
        ((< (car right) (car left)) (cons (car right) (merge left (cdr right))))
        (else (cons (car left) (merge (cdr left) right)))))

(define (merge-sort items)
  (define (merge-pairs runs)
    (if (and (pair? runs) (pair? (cdr runs)))
        (cons (merge (car runs) (cadr runs)) (merge-pairs (cddr runs)))
        runs))
  (let again ((runs (map list items)))
    (cond ((null? runs) '())
          ((null? (cdr runs)) (car runs))
          (else (again (merge-pairs runs))))))

(define (tabulate count make)
  (do ((index (- count 1) (- index 1)) (items '() (cons (make index) items)))
      ((< index 0) items)))

(write (merge-sort '(5 3 9 1 3 0 -2)))
(newline)
(write (equal? (merge-sort (tabulate 1009 (lambda (n) (modulo (* n 317) 1009))))
               (tabulate 1009 values)))
(newline)
