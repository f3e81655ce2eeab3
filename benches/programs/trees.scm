;; The collector: a persistent search tree, of which much stays alive and much does not.
(define (node key left right) (vector key left right))
(define (key tree) (vector-ref tree 0))
(define (left tree) (vector-ref tree 1))
(define (right tree) (vector-ref tree 2))

(define (insert tree new)
  (cond ((not tree) (node new #f #f))
        ((< new (key tree)) (node (key tree) (insert (left tree) new) (right tree)))
        ((> new (key tree)) (node (key tree) (left tree) (insert (right tree) new)))
        (else tree)))

(define (size tree) (if tree (+ 1 (size (left tree)) (size (right tree))) 0))

(do ((i 0 (+ i 1))
     (state 1 (modulo (* state 48271) 2147483647))
     (tree #f (insert tree (modulo state 200000))))
    ((= i 400000) (write (size tree)) (newline)))
