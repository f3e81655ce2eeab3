# What `report` draws: the blocks, with the variables that are live into and out of each.
format: 2
name: drawing
from: ../blocks.yaml
uses: [liveness.yaml]
functions: |
  {program ?item ...} do {draw ?item} ... => ()

  function {draw Item} -> ()
  {draw ?f@(function ?name ?_ ...)} do {study ?f} where (?l ...) = {labels}
    do {draw-one "@{?name}" {block-at ?l}} ... => ()
  {draw ?_} => ()

  function {draw-one String Block} -> ()
  {draw-one ?title (block ?l ?step ... ?exit)} where (?next ...) = {targets ?exit}
    => {draw-block ?title ?l (?step ... ?exit) (?next ...)
         "in: {listed {live-in ?l}}\nout: {listed {union {live-in ?next} ...}}"}

  function {listed (Set Symbol)} -> String
  {listed ?names} => {join {elements ?names} " "}
