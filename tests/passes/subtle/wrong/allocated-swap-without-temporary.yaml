format: 2
name: allocated-swap-without-temporary
about: "Forward a saved register into the move that restores it; wrong when the move between overwrites the source, as in a swap."
from: allocated
rules: |
  (begin ?e ... (set (r ?t) (r ?a)) (set (r ?b) (r ?c)) (set (r ?d) (r ?t)) ?f ... ?last)
    when {not {= ?b ?t}}
    => (begin ?e ... (set (r ?t) (r ?a)) (set (r ?b) (r ?c)) (set (r ?d) (r ?a)) ?f ... ?last)
