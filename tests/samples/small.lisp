(def second (pair) (cond (atom? pair) nil true (car (cdr pair))))
(second (quote (a b)))
