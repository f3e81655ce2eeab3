format: 2
name: apply-fast-path
about: "Give apply fast paths for lists of none and one; all stay tail calls."
from: core
rules: |
  (prim apply ?f ?a ?l)
    => (let ((f ?f) (a ?a) (l ?l))
         (if (prim null? l) (app f a)
             (if (if (prim pair? l) (prim null? (prim cdr l)) '#f) (app f a (prim car l)) (prim apply f a l))))
