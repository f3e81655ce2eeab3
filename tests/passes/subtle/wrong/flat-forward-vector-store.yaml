format: 2
name: flat-forward-vector-store
about: "Forward a stored register to the next load of that element, past one instruction that keeps the vector and the index; wrong when that instruction overwrites the stored register."
from: flat
rules: |
  (?name ?info ?defines ?arity ?before ... (do (prim vector-set! (r ?v) ?i:quote (r ?x))) (set (r ?t) (prim ?op ?o ...)) (set (r ?d) (prim vector-ref (r ?v) ?i)) ?after ...)
    when {not {= ?t ?v}} when {matches? {effect ?op} {or pure partial reads allocates}}
    => (?name ?info ?defines ?arity ?before ... (do (prim vector-set! (r ?v) ?i (r ?x))) (set (r ?t) (prim ?op ?o ...)) (set (r ?d) (r ?x)) ?after ...)
