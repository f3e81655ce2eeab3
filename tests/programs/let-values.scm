(define (show . all) (write all) (newline))
(define-syntax failure
  (syntax-rules () ((_ form) (guard (it (#t (error-object-message it))) form))))

(let ((a 1) (b 2))
  (show (let-values (((a b) (values b a)) ((c . d) (values a b)) (e 5) (() (values)))
          (list a b c d e))
        (let*-values (((a b) (values b a)) ((a . d) (values (list a))) ((e) d))
          (define f a)
          (list f b e))
        (let-values () 7)))

(show (failure (let-values (((a b) 1)) 0))
      (failure (let-values (((a) (values 1 2))) 0))
      (failure (let*-values (((a b . c) (values 1))) 0)))

;; Returning twice to a later value binds the earlier variable afresh.
(let ((again #f) (rounds 0))
  (let-values (((a) 0) ((b) (call/cc (lambda (k) (set! again k) 1))))
    (set! a (+ a b))
    (set! rounds (+ rounds 1))
    (show a)
    (when (< rounds 2) (again 10))))
