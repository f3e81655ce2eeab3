;; Continuations: two trees are walked in step, each by a generator.
(define (leaves tree)
  (define return #f)
  (define (walk tree)
    (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
          (else (call/cc (lambda (k) (set! resume k) (return tree))))))
  (define resume (lambda (ignored) (walk tree) (return 'done)))
  (lambda () (call/cc (lambda (k) (set! return k) (resume #f)))))

(define (balanced low high)
  (if (= low high)
      low
      (let ((middle (quotient (+ low high) 2)))
        (cons (balanced low middle) (balanced (+ middle 1) high)))))

(define (shared-leaves left right)
  (let next ((count 0))
    (let* ((a (left)) (b (right)))
      (if (and (eqv? a b) (not (eq? a 'done))) (next (+ count 1)) count))))

(write (shared-leaves (leaves (balanced 1 400000)) (leaves (cons (balanced 1 7) (balanced 8 400000)))))
(newline)
