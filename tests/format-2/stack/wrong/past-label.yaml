format: 2
name: past-label
about: Wrong if another jump enters at the label.
from: ../stack.yaml
rules: |
  (code ?p ... (jump ?l) (label ?m) ?i ?q ...) when {not {= ?l ?m}} when {not {matches? ?i (label ?_)}}
    => (code ?p ... (jump ?l) (label ?m) ?q ...)
