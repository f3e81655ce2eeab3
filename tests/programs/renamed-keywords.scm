(import (scheme write) (prefix (scheme base) s:) (only (scheme base) abs) (shapes box))

(s:define-syntax later (s:syntax-rules () ((_ s:_ s:_ item s:...) (s:list item s:...))))
(s:define-syntax half? (s:syntax-rules () ((_ 1/2) #t) ((_ other) #f)))
(s:define-syntax distance (s:syntax-rules () ((_ x) (abs x))))
(s:set! abs (s:lambda (x) 0))
(write (s:list (later 1 2 3 4) (half? 2/4) (half? 0.5) (distance -1) (surface 2)))
(s:newline)
