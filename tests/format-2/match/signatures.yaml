format: 2
name: signatures
about: What the data declarations say about each constructor.
from: ml
functions: |
  state {tags-of Symbol} -> (List Symbol)
  state {type-of-tag Symbol} -> Symbol
  state {fields-of Symbol} -> (List Symbol)

  function {declare Item} -> ()
  {declare (data ?type (?tag ?field ...) ...)}
    do {set! {type-of-tag ?tag} ?type} ...
    do {set! {fields-of ?tag} (?field ...)} ...
    => {set! {tags-of ?type} (?tag ...)}
  {declare ?_} => ()
