;; The passes of this folder in nanopass. For each it prints its name, its least time in
;; milliseconds, and the number of nodes that it gives or the number that it counts.

(import (chezscheme) (nanopass))

(define (variable? x) (symbol? x))
(define (name? x) (symbol? x))
(define (datum? x) #t)

(define-language Core
  (terminals (variable (x)) (name (op)) (datum (d)))
  (Expr (e body)
    x
    (quote d)
    (if e0 e1 e2)
    (begin e* ... e)
    (lambda (x* ...) body)
    (let ((x* e*) ...) body)
    (set! x e)
    (app e e* ...)
    (prim op e* ...)))

(define-parser parse Core)

(define-pass rewrite : Core (e) -> Core ()
  (Expr : Expr (e) -> Expr ()
    [(if (prim ,op ,e0) ,e1 ,e2)
     (guard (eq? op 'not))
     `(if ,(Expr e0) ,(Expr e2) ,(Expr e1))]))

(define-pass spread : Core (e) -> Core ()
  (Expr : Expr (e known) -> Expr ()
    [,x (cond [(assq x known) => cdr] [else x])]
    [(let ((,x ,e)) ,body)
     (guard (nanopass-case (Core Expr) e [(quote ,d) #t] [else #f]))
     (Expr body (cons (cons x e) known))])
  (Expr e '()))

(define (union a b)
  (fold-left (lambda (all x) (if (memq x all) all (cons x all))) b a))

(define-pass collect-assigned : Core (e) -> * (assigned)
  (Expr : Expr (e) -> * (assigned)
    [,x '()]
    [(quote ,d) '()]
    [(if ,[a] ,[b] ,[c]) (union a (union b c))]
    [(begin ,[all] ... ,[last]) (fold-left union last all)]
    [(lambda (,x* ...) ,[inner]) inner]
    [(let ((,x* ,[all]) ...) ,[inner]) (fold-left union inner all)]
    [(set! ,x ,[inner]) (union (list x) inner)]
    [(app ,[first] ,[all] ...) (fold-left union first all)]
    [(prim ,op ,[all] ...) (fold-left union '() all)])
  (Expr e))

(define (size e)
  (define (total . all) (fold-left (lambda (sum e) (+ sum (size e))) 1 all))
  (nanopass-case (Core Expr) e
    [(if ,e0 ,e1 ,e2) (total e0 e1 e2)]
    [(begin ,e* ... ,e) (apply total e e*)]
    [(lambda (,x* ...) ,body) (total body)]
    [(let ((,x* ,e*) ...) ,body) (apply total body e*)]
    [(set! ,x ,e) (total e)]
    [(app ,e ,e* ...) (apply total e e*)]
    [(prim ,op ,e* ...) (apply total e*)]
    [else 1]))

(define items
  (call-with-input-file (cadr (command-line))
    (lambda (port)
      (let next ([items '()])
        (let ([item (read port)])
          (if (eof-object? item) (reverse items) (next (cons (parse item) items))))))))

(define (milliseconds)
  (let ([now (current-time 'time-monotonic)])
    (+ (* 1e3 (time-second now)) (/ (time-nanosecond now) 1e6))))

(define (measure name pass count)
  (define (once)
    (collect (collect-maximum-generation))
    (let ([start (milliseconds)])
      (map pass items)
      (- (milliseconds) start)))
  (let ([least (apply min (map (lambda (_) (once)) (iota 9)))])
    (printf "~a ~a ~a\n" name least (apply + (map count (map pass items))))))

(measure 'rewrite rewrite size)
(measure 'environment spread size)
(measure 'collect collect-assigned length)
