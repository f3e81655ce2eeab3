;; Loops over vectors: a sieve, and shortest paths between all pairs.
(define (count-primes limit)
  (let ((struck (make-vector limit #f)))
    (do ((n 2 (+ n 1)) (count 0 (if (vector-ref struck n) count (+ count 1))))
        ((= n limit) count)
      (unless (vector-ref struck n)
        (do ((multiple (* n n) (+ multiple n))) ((>= multiple limit))
          (vector-set! struck multiple #t))))))

(define (each-index size visit) (do ((i 0 (+ i 1))) ((= i size)) (visit i)))

(define (total-distance size)
  (let ((table (make-vector (* size size))) (total 0))
    (define (at from to) (vector-ref table (+ (* from size) to)))
    (each-index (* size size) (lambda (i) (vector-set! table i (+ 1 (modulo (* i i 31) 997)))))
    (each-index size
      (lambda (via)
        (each-index size
          (lambda (from)
            (each-index size
              (lambda (to)
                (let ((detour (+ (at from via) (at via to))))
                  (when (< detour (at from to)) (vector-set! table (+ (* from size) to) detour)))))))))
    (each-index (* size size) (lambda (i) (set! total (+ total (vector-ref table i)))))
    total))

(write (list (count-primes 3000000) (total-distance 200)))
(newline)
