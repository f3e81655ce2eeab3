;; Strings and vectors: the edit distance between two texts.
(define (text length seed)
  (let ((result (make-string length)))
    (do ((i 0 (+ i 1)) (state seed (modulo (+ (* state 75) 74) 65537))) ((= i length) result)
      (string-set! result i (integer->char (+ 97 (modulo state 4)))))))

(define (smaller a b) (if (< a b) a b))

(define (distance a b)
  (let ((row (make-vector (+ (string-length b) 1))))
    (do ((j 0 (+ j 1))) ((> j (string-length b))) (vector-set! row j j))
    (do ((i 0 (+ i 1))) ((= i (string-length a)) (vector-ref row (string-length b)))
      (vector-set! row 0 (+ i 1))
      (let next ((j 0) (diagonal i))
        (if (< j (string-length b))
            (let ((above (vector-ref row (+ j 1)))
                  (cost (if (char=? (string-ref a i) (string-ref b j)) 0 1)))
              (vector-set! row (+ j 1) (smaller (+ diagonal cost) (+ 1 (smaller above (vector-ref row j)))))
              (next (+ j 1) above)))))))

(write (distance (text 3000 1) (text 3000 2)))
(newline)
