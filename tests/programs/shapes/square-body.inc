(define total 0)
(define (calls) total)
(define-syntax counted (syntax-rules () ((_ e) (begin (set! total (+ total 1)) e))))
(define (area side) (counted (* side side)))
