(data list (Nil) (Cons int list))
(data pair (Pair list list))

; Prints "trace #f", then (Cons 7 (Nil)). The last clause is unreachable.
(show
  (match (make Pair (make Cons 5 (make Nil)) (make Cons 2 (make Nil)))
    (case (or (is Pair (is Nil) rest) (is Pair rest (is Nil))) rest)
    (case (is Pair (as (is Cons 0 (any)) zeros) (any)) zeros)
    (case (is Pair (is Cons x (any)) (is Cons y (any))) when (trace (< x y)) (make Nil))
    (case (is Pair (is Cons x rest) (is Cons y (any))) (make Cons (+ x y) rest))
    (case (any) (make Nil))))
