;; A library finds its sibling from the program's folder.
(define-library (shapes box)
  (export surface)
  (import (only (scheme base) define *) (shapes square))
  (begin (define (surface side) (* 6 (square-area side)))))
