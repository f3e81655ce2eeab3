(define (show . items) (for-each (lambda (it) (write it) (display " ")) items) (newline))
(define trail '())
(define (note! step) (set! trail (cons step trail)))
(define (take-trail!) (let ((steps (reverse trail))) (set! trail '()) steps))

;; Leaving and entering nested extents.
(let ((again #f) (rounds 0))
  (dynamic-wind
    (lambda () (note! 'in-outer))
    (lambda ()
      (dynamic-wind (lambda () (note! 'in-inner))
                    (lambda () (call/cc (lambda (k) (set! again k))))
                    (lambda () (note! 'out-inner))))
    (lambda () (note! 'out-outer)))
  (set! rounds (+ rounds 1))
  (when (< rounds 2) (again #f))
  (show (take-trail!)))

;; A generator that is resumed from deep inside a recursion.
(define (leaves tree)
  (define return #f)
  (define (resume)
    (let walk ((tree tree))
      (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
            ((not (null? tree))
             (call/cc (lambda (k) (set! resume (lambda () (k #f))) (return tree))))))
    (return 'done))
  (lambda () (call/cc (lambda (k) (set! return k) (resume)))))
(let* ((next (leaves '((a (b)) (((c))) d))) (a (next)) (b (next)) (c (next)) (d (next)))
  (show a b c d (next)))

;; Returning into `map` twice leaves the first result as it was.
(let* ((k #f) (results '())
       (mapped (map (lambda (x) (call/cc (lambda (here) (when (= x 2) (set! k here)) x))) '(1 2 3))))
  (set! results (cons mapped results))
  (when (< (length results) 2) (k 20))
  (show results))

;; Each round of a loop has variables of its own.
(show (map (lambda (get) (get))
           (do ((i 0 (+ i 1)) (getters '() (cons (lambda () (set! i (* i 10)) i) getters)))
               ((= i 3) getters))))

;; Errors of every origin reach a handler.
(define (caught thunk) (guard (e ((error-object? e) 'error) ((symbol? e) e)) (thunk)))
(show (caught (lambda () (car 1))) (caught (lambda () (vector-ref (vector) 0)))
      (caught (lambda () ((lambda (x) x)))) (caught (lambda () (5 5))) (caught (lambda () (/ 1 0)))
      (caught (lambda () (apply + 1))) (caught (lambda () (raise 'mine)))
      (caught (lambda () (letrec ((a (+ b 1)) (b 1)) a))))
(show (with-exception-handler
        (lambda (e) (* e 2))
        (lambda () (+ 1 (guard (e ((string? e) 'wrong)) (+ 10 (raise-continuable 100)))))))
(show (guard (e (#t (take-trail!)))
        (dynamic-wind (lambda () (note! 'in)) (lambda () (error "x")) (lambda () (note! 'out)))))

(define depth (make-parameter 1 (lambda (x) (* x 10))))
(show (depth) (parameterize ((depth 2)) (depth))
      (guard (e (#t (depth))) (parameterize ((depth 3)) (raise 'up))))

(define-values (whole part . none) (floor/ -7 2))
(show whole part none (let-values (((a b) (values 1 2)) ((whole) (values whole))) (list a b whole))
      (call-with-values (lambda () (call/cc (lambda (k) (k 1 2 3)))) list))

(define (countdown n) (delay-force (if (= n 0) (delay 'landed) (countdown (- n 1)))))
(show (force (countdown 1000)))
