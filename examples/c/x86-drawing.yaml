# What `report` draws: the blocks, with the names that are live into and out of each.
format: 2
name: x86-drawing
from: x86
uses: [liveness]
functions: |
  {program ?top ...} do {draw ?top} ... => ()

  function {draw Top} -> ()
  {draw (function ?_ ?name ?block ...)} do {index (?block ...)} do {draw-one ?name ?block} ... => ()
  {draw ?_} => ()

  function {draw-one Symbol Block} -> ()
  {draw-one ?name (block ?label ?code ... ?exit)}
    where (?in ...) = {live-at-start ?label} where (?out ...) = {live-at-exit ?exit}
    => {draw-block "{?name}" ?label (?code ... ?exit) {targets ?exit}
         "in: {join (?in ...) " "}\nout: {join (?out ...) " "}"}
