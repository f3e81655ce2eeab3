;;; A stable merge sort. Schemes disagree on the order of the arguments, so `sort` takes either.

(define (list-sort less? items)
  (define (merge left right)
    (let next ((left left) (right right) (merged '()))
      (cond ((null? left) (append (reverse merged) right))
            ((null? right) (append (reverse merged) left))
            ((less? (car right) (car left)) (next left (cdr right) (cons (car right) merged)))
            (else (next (cdr left) right (cons (car left) merged))))))
  (let first ((count (length items)) (items items))
    (case count
      ((0) '())
      ((1) (list (car items)))
      (else (let ((half (quotient count 2)))
              (merge (first half items) (first (- count half) (list-tail items half))))))))

(define (vector-sort less? items)
  (if (procedure? items)
      (list->vector (list-sort items (vector->list less?)))
      (list->vector (list-sort less? (vector->list items)))))

(define (vector-sort! less? items)
  (vector-copy! (if (vector? items) items less?) 0 (vector-sort less? items)))

(define (sort items less?)
  (cond ((and (procedure? items) (not (procedure? less?))) (sort less? items))
        ((vector? items) (vector-sort less? items))
        (else (list-sort less? items))))

(define (sort! items less?)
  (let ((sorted (sort items less?))
        (target (if (procedure? items) less? items)))
    (if (vector? target)
        (vector-copy! target 0 sorted)
        (do ((target target (cdr target)) (sorted sorted (cdr sorted))) ((null? target))
          (set-car! target (car sorted))))
    target))
