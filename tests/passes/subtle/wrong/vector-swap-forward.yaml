format: 2
name: vector-swap-forward
about: "Forward a stored element past a store at another constant index or to another variable; wrong when two variables hold one vector and the indices agree."
from: core
rules: |
  (begin ?e ... (prim vector-set! ?v:local '?i:integer '?c:integer) (prim vector-set! ?w:local '?j:integer '?d) (prim vector-ref ?v '?i))
    when {or {not {= ?v ?w}} {not {= ?i ?j}}}
    => (begin ?e ... (prim vector-set! ?v '?i '?c) (prim vector-set! ?w '?j '?d) '?c)
