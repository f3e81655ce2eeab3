;; What the cases of a direct test call. A counterexample keeps only the definitions that it names.
(define g 1)
(define h 2)
(define leave #f)
(define again #f)
(define rounds 0)
(define tests 0)
(define operands '())

;; A pass may change which primitive complains, so no message is shown.
(define (masked x) (if (error-object? x) 'error x))

(define (note all)
  (set! g (+ g 1))
  (write (map (lambda (x) (if (procedure? x) 'procedure (masked x))) all)))

(define (disturb x)
  (cond ((pair? x) (set-car! x 9) (set-cdr! x (list 8)))
        ((and (vector? x) (> (vector-length x) 0)) (vector-fill! x 9))
        ((and (string? x) (> (string-length x) 0)) (string-fill! x #\z))
        ((bytevector? x) (bytevector-copy! x 0 (make-bytevector (bytevector-length x) 9)))))

;; Something that is nearly the same, in one of three ways.
(define (kin way x)
  (cond ((string? x) ((list-ref (list string-upcase string-foldcase string-copy) way) x))
        ((char? x) ((list-ref (list char-upcase char-downcase char-foldcase) way) x))
        ((number? x) (list-ref (list (- x) (inexact x) (- (- x))) way))
        ((list? x) ((list-ref (list reverse list list-copy) way) x))
        ((vector? x) (vector-copy x))
        (else x)))

;; Returns the first value, and the second once the subject has returned.
(define (twice first second)
  (if (call/cc (lambda (here) (if (= rounds 0) (set! again here)) #t)) first second))

;; Calls the subject in tail position, often enough to show a frame that is left behind.
(define (deeper value)
  (set! rounds (+ rounds 1))
  (if (< rounds 300) (apply subject operands) value))

;; The test of a loop.
(define (ended?) (set! tests (+ tests 1)) (> tests 2))

;; `write-shared` shows this of pairs and vectors.
(define (is-among x results)
  (and (or (and (string? x) (> (string-length x) 0)) (and (bytevector? x) (> (bytevector-length x) 0)))
       (pair? (memq x results))))

(define (outcome thunk)
  (call/cc
   (lambda (escape)
     (set! leave escape)
     (with-exception-handler
      (lambda (problem)
        (if (eq? problem 'resume) (begin (display "!") 1) (escape (list 'raised (masked problem)))))
      (lambda () (call-with-values thunk list))))))

(define (try . all)
  (set! operands all)
  (set! rounds 0)
  (set! tests 0)
  (set! again #f)
  (set! g 1)
  (let ((results '()))
    (let ((result (outcome (lambda () (apply subject all)))))
      (set! results (cons result results)))
    (if again (let ((resume again)) (set! again #f) (set! rounds 1) (resume #f)))
    (if (and (pair? (car results)) (procedure? (caar results)))
        (set! results (list (outcome (caar results)) (outcome (lambda () ((caar results) 1))))))
    (write-shared (list results all g h))
    (for-each (lambda (x) (if (is-among x (car results)) (display "="))) all)
    (newline)))
