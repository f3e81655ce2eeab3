name: apply-with-frame
about: "Call a one-argument unknown procedure with a frame; wrong because tail calls then use stack."
from: flat
strategy: fixpoint
rules: |
  (?name ?info ?defines ?arity ?before ... (tail-app 1 (r ?f)) ?after ...)
    => (?name ?info ?defines ?arity ?before ... (set (r 20) (r ?f)) (set (r 23) (r 2)) (set (r 2) (app 21 1 (r 20))) (return (r 2)) ?after ...)
