(define (show . items) (for-each (lambda (it) (write it) (display " ")) items) (newline))
(define (hidden x) (vector-ref (vector x) 0))

;; Each operation at the edge of small integers, of unboxed floats, and of exactness.
(define top (hidden (- (expt 2 61) 1)))
(define bottom (hidden (- (expt 2 61))))
(show (+ top 1) (- bottom 1) (* top 2) (- bottom) (abs bottom) (quotient bottom -1) (- (+ top 1) 1))
(show (modulo (hidden -7) 2) (modulo (hidden 7) -2) (remainder (hidden -7) 2) (quotient (hidden -7) 2))
(show (= (* (hidden 1e30) 1e30) 1.0000000000000001e60) (= (/ (hidden 1e-30) 1e30) 1e-60) (- (hidden 0.0)))
(show (< (hidden 9007199254740992.0) 9007199254740993) (= (hidden 9007199254740992.0) 9007199254740993))
(show (< (hidden +nan.0) 1) (>= (hidden +nan.0) 1) (not (< (hidden +nan.0) 1)) (eqv? (hidden 1e100) 1e100))
(show (/ (hidden 6) 4) (exact 2.5) (round 7/2) (round -2.5) (sqrt 16/9) (expt 2 -2) (expt 2.0 3))
(show (expt (hidden 2) 61) (expt -2 (hidden 63)) (expt (hidden 3) 40) (expt (hidden 0) 0) (expt -1 (hidden 4294967297)))
(show (* (make-rectangular 1 2) (make-rectangular 3 -1)) (sqrt -4))
(show (string->number "#xff") (string->number "1e2") (string->number "1/0") (number->string -255 16))
(show (bitwise-and -1 255) (bitwise-xor (expt 2 70) 1) (arithmetic-shift 1 64) (arithmetic-shift -5 -1))

(show (string-upcase "straße") (string-length "λx") (string-ref "aλ" 1) (utf8->string (bytevector 206 187)))
(show '|a b| (string->symbol "") #\x0 "tab\there" (read (open-input-string "#!fold-case ABC")))

(define ring (list 1 2))
(set-cdr! (cdr ring) ring)
(show ring (equal? ring '#0=(1 2 1 2 . #0#)) (list? ring))
(let ((shared (list 'x)))
  (write-shared (list shared shared))
  (newline))

(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))
(let ((p (make-point 1 2)))
  (set-point-x! p 5)
  (show (point-x p) (point-y p) (point? p) (point? (vector 1 2)) (vector? p)))

;; Keys that move with each collection are still found.
(let ((table (make-hash-table eq?)) (keys (map list '(1 2 3 4 5 6 7 8 9 10))))
  (for-each (lambda (key) (hash-table-set! table key (car key))) keys)
  (hash-table-delete! table (car keys))
  (hash-table-update! table (cadr keys) -)
  (show (sort (hash-table-values table) <) (hash-table-ref/default table (list 2) 'absent)))
(show (sort '((1 . a) (0 . b) (1 . c) (0 . d)) (lambda (a b) (< (car a) (car b)))))
