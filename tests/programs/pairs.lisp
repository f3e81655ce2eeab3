(def map (f items) (cond (nil? items) nil true (cons (f (car items)) (map f (cdr items)))))
; A global is looked up when it is used.
(def early () (late))
(def late () 'bound)
(let ((pair (cons 'a '(b . c))))
  (list pair (map atom? '(a nil (b))) (is? 'a (car pair)) (cond nil 1) (early) (< 1 2)))
