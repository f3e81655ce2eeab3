;; Each op that has a quick path, against the same primitive called as a value.
(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))
(define-record-type other (make-other x) other? (x other-x))

(define (edges)
  (list 0 1 -1 2 7 -7 255 256 2147483648 2305843009213693951 -2305843009213693952 (expt 2 70) 1/2
        0.0 -0.0 1.5 -2.5 1e30 1e-30 1e300 +inf.0 +nan.0 #\a #\x1F600 'a '() #f
        (list (list 1) 2 3) (cons 1 2) (vector) (vector 1 2) (string) (string #\a #\b)
        (bytevector 1 255) (make-point 1 2) (make-other 1) car))

(define (outcome procedure operands)
  (guard (problem (#t 'fails))
    (let ((port (open-output-string)) (result (apply procedure operands)))
      (write (cons result operands) port)
      (get-output-string port))))

(define compared 0)

;; Each side gets objects of its own, since some ops change them.
(define (compare name direct indirect count)
  (let choose ((left count) (positions '()))
    (if (= left 0)
        (let* ((pick (lambda () (map (lambda (at) (list-ref (edges) at)) positions)))
               (own (outcome direct (pick))))
          (set! compared (+ compared 1))
          (unless (equal? own (outcome indirect (pick)))
            (write (list name (pick) own))
            (newline)))
        (do ((at (- (length (edges)) 1) (- at 1))) ((< at 0))
          (choose (- left 1) (cons at positions))))))

(define hidden (vector #f))

(define (call procedure . operands)
  (vector-set! hidden 0 procedure)
  (apply (vector-ref hidden 0) operands))

(define-syntax indirectly
  (syntax-rules (if)
    ((_ (if part ...)) (if (indirectly part) ...))
    ((_ (operator operand ...)) (call operator (indirectly operand) ...))
    ((_ leaf) leaf)))

(define-syntax check
  (syntax-rules ()
    ((_ variables expression ...)
     (begin (compare 'expression (lambda variables expression)
                     (lambda variables (indirectly expression)) (length 'variables))
            ...))))

(define-syntax check-tests
  (syntax-rules ()
    ((_ variables test ...) (check variables (if test 1 2) ... (if (not test) 1 2) ...))))

(check (a) (+ a 3) (- a 3) (* a -3) (* a 0) (inexact a) (car a) (cdr a) (caar a) (cadr a) (cdar a)
       (cddr a) (caddr a) (vector-length a) (vector-ref a 1) (vector-ref a -1) (vector-set! a 1 5)
       (string-length a) (char->integer a) (point-y a) (other-x a) (set-point-x! a 5)
       (string-set! (make-string 1) 0 a) (bytevector-u8-set! (make-bytevector 1) 0 a)
       (/ (* (+ a 1.5) (- a 2)) (* a 4)))
(check (a b) (+ a b) (- a b) (* a b) (/ a b) (quotient a b) (remainder a b) (modulo a b)
       (list a b a) (vector a b) (set-car! a b) (set-cdr! a b) (vector-ref a b) (vector-set! a b 5)
       (string-ref a b) (string-set! a b #\z) (bytevector-u8-ref a b) (bytevector-u8-set! a b 9)
       (- (* (+ a b) a) (/ (* b b) (+ a 2.0))) (/ (* a 1.5) b))
(check-tests (a) (< a 2) (> a 2) (<= a 2) (>= a 2) (= a 2) (zero? a) (eq? a 7) (null? a) (pair? a)
             (symbol? a) (vector? a) (point? a))
(check-tests (a b) (< a b) (> a b) (<= a b) (>= a b) (= a b) (eqv? a b) (char=? a b))
(write compared)
(newline)
