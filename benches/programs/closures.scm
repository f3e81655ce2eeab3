;; Parser combinators: closures that make and call closures.
(define (token wanted?)
  (lambda (input succeed fail)
    (if (and (pair? input) (wanted? (car input))) (succeed (car input) (cdr input)) (fail))))

(define (then parser next)
  (lambda (input succeed fail)
    (parser input (lambda (value rest) ((next value) rest succeed fail)) fail)))

(define (either first second)
  (lambda (input succeed fail) (first input succeed (lambda () (second input succeed fail)))))

(define (give value) (lambda (input succeed fail) (succeed value input)))
(define (word symbol) (token (lambda (it) (eq? it symbol))))

(define (chain operand symbol combine)
  (define (more left)
    (either (then (word symbol) (lambda (sign) (then operand (lambda (right) (more (combine left right))))))
            (give left)))
  (then operand more))

(define (sum input succeed fail) ((chain (chain factor '* *) '+ +) input succeed fail))

(define factor
  (either (token number?)
          (then (word '<) (lambda (open) (then sum (lambda (value) (then (word '>) (lambda (close) (give value)))))))))

(define (formula depth)
  (if (= depth 0) '(1) (append '(<) (formula (- depth 1)) '(+ 2 *) (formula (- depth 1)) '(>))))

(let ((input (formula 8)))
  (do ((round 0 (+ round 1))
       (total 0 (+ total (sum input (lambda (value rest) value) (lambda () 0)))))
      ((= round 1500) (write total) (newline))))
