format: 2
name: fuse-vector-maps
about: "Fuse two vector-maps into one; wrong when both procedures print or raise, as their calls are then interleaved."
from: core
rules: |
  (prim vector-map ?f:lambda (prim vector-map ?g:lambda ?v))
    => (let ((f ?f) (g ?g)) (prim vector-map (lambda (x) (app f (app g x))) ?v))
