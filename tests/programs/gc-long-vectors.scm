;; The collector passes over runs of numbers. A pointer must be found wherever such a run ends.
(define (numbers-but-one length position)
  (let ((slots (make-vector length 1.5)))
    (vector-set! slots position (list position))
    slots))

(define cases
  '((63 62) (64 0) (64 63) (65 64) (128 64) (128 127) (130 129) (700000 640000) (700000 699999)))
(define garbage (make-vector 600000 0))
(define vectors (map (lambda (case) (apply numbers-but-one case)) cases))

;; With this gone, and enough made after it, the rest have to slide down.
(set! garbage #f)
(do ((round 0 (+ round 1))) ((= round 12))
  (set! garbage (make-vector 600000 round))
  (make-list 100 round))

(write (map (lambda (slots case) (vector-ref slots (cadr case))) vectors cases))
(newline)
(write (map (lambda (slots) (vector-ref slots 1)) vectors))
(newline)
