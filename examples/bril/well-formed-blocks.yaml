# `well-formed`, for the language of the optimiser.
format: 2
name: well-formed-blocks
extends: well-formed
from: blocks
checker: |
  {check-item (function ?f ?_ ?_)} => {error ?f "`@{?f}` has no block to start at"}

  {declare-labels (function ?_ ?_ ?_ (block ?l ?_ ...) ...)} do {declare-label ?l} ... => ()

  {type-of ?_:integer} => int
  {type-of ?_:boolean} => bool

  ; Here it also stands for falling off the end, which any function may do.
  {check (end)} => ()

  ; A pass may remove the last assignment of a variable: see `cut-unassigned`.
  {check-assigned ?_} => ()
examples:
  - in: (function main ((p bool)) void (block a (set x int (add 1 p)) (jmp b)))
    error: ["expected int", "no label `.b`"]
