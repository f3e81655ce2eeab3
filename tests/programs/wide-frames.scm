;; More live variables, parameters and captures than an instruction can name.

(define-syntax with-many
  (syntax-rules ()
    ((_ () (name ...) use) (use name ...))
    ((_ (tick . ticks) (name ...) use) (with-many ticks (a b c d e f g h i j name ...) use))))

(define-syntax exercise
  (syntax-rules ()
    ((_ first name ...)
     (let* ((next (let ((n 0)) (lambda () (set! n (+ n 1)) n)))
            (first (next))
            (name (next)) ...)
       (define (rotate rounds first name ...)
         (if (= rounds 0) (- first (* 2 name) ...) (rotate (- rounds 1) name ... first)))
       (list (+ first name ...)
             ((car (list (lambda () (max first name ...)))))
             (rotate 7 first name ...)
             (apply rotate 1 (list first name ...))
             (vector-length (vector (if (< first name) name 'never) ...)))))))

(write (with-many (1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30)
                  () exercise))
(newline)
