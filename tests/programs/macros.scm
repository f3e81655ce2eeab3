(define (show . items) (for-each (lambda (it) (write it) (display " ")) items) (newline))

(define-syntax swap! (syntax-rules () ((_ a b) (let ((kept a)) (set! a b) (set! b kept)))))
(show (let ((kept 1) (let 2) (set! 3)) (swap! kept let) (list kept let set!)))
(show (let ((else #f) (=> 1)) (list (cond (else 'taken) (#t 'passed)) (cond (#t => 'plain)))))
(show (let ((list vector) (cons #f) (append #f)) `(1 ,@(map - '(2 3)) #(,(list)) . ,(+ 2 2))))
(show `(a `(b ,(c ,(+ 1 2)))))

(define-syntax table
  (syntax-rules () ((_ (key value ...) ... last) '((key ...) (value ... ...) ((last value) ...) ...))))
(show (table (a 1 2) (b) (c 3) end))

(define-syntax define-lister
  (syntax-rules ::: ()
    ((_ name fixed :::) (define-syntax name (syntax-rules () ((_ more ...) (list fixed ::: more ...)))))))
(define-lister one-two 1 2)
(show (one-two 3 4))

;; What a macro defines under a name of its own stays its own.
(define-syntax define-counter
  (syntax-rules ()
    ((_ name) (begin (define (name) (set! count (+ count 1)) count) (define count 0)))))
(define-counter tick)
(define-counter tock)
(define count 'mine)
(show (tick) (tick) (tock) count)

(show (letrec-syntax ((even (syntax-rules () ((_) #t) ((_ a . rest) (odd . rest))))
                      (odd (syntax-rules () ((_) #f) ((_ a . rest) (even . rest)))))
        (even 1 2 3)))
(show (cond-expand ((and r7rs (not no-such-feature) (library (scheme base))) 'yes) (else 'no)))

;; Redefining a built-in changes the program's calls, and not the library's.
(define original-length length)
(define (length items) 'replaced)
(show (length '(1)) (original-length '(1)) ((case-lambda ((a) 'one) ((a b) 'two)) 1 2))
