;; Float arithmetic: a damped pendulum, integrated by the midpoint method.
(define (pull angle speed) (- (* -9.81 (- angle (/ (* angle angle angle) 6.0))) (* 0.001 speed)))

(define (crossings steps tick)
  (let next ((left steps) (angle 0.5) (speed 0.0) (count 0))
    (if (= left 0)
        count
        (let* ((half-angle (+ angle (* 0.5 tick speed)))
               (half-speed (+ speed (* 0.5 tick (pull angle speed))))
               (new-angle (+ angle (* tick half-speed))))
          (next (- left 1)
                new-angle
                (+ speed (* tick (pull half-angle half-speed)))
                (if (< (* angle new-angle) 0.0) (+ count 1) count))))))

(write (crossings 4000000 0.0001))
(newline)
