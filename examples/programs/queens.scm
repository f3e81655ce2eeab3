;; Counts the ways to place n queens on a board of n rows.

(define (safe? column placed)
  (let check ((others placed) (distance 1))
    (or (null? others)
        (and (not (= (car others) column))
             (not (= (abs (- (car others) column)) distance))
             (check (cdr others) (+ distance 1))))))

(define (solutions size)
  (let place ((row 0) (placed '()))
    (if (= row size)
        1
        (do ((column 0 (+ column 1))
             (found 0 (if (safe? column placed)
                          (+ found (place (+ row 1) (cons column placed)))
                          found)))
            ((= column size) found)))))

(write (map solutions '(1 2 3 4 5 6 7 8)))
(newline)
