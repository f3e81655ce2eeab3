# (block a (print x) (print never) (jmp b))  =>  (block a (print x) (end))
#
# A program may read a variable on a path that it never takes. If the only assignment was dead or
# could not be reached, it is gone by now, and a checker would refuse the read.
format: 2
name: cut-unassigned
about: End a block where it reads a variable that nothing assigns.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml]
strategy: fixpoint
rules: |
  ; A cut may take other assignments with it, so this repeats.
  ?f@(function ?_ ((?x ?_) ...) ?_ ...)
    where ?missing@(?_ ?_ ...) = {elements {difference {reads ?f} {writes ?f} {set ?x ...}}}
    do {study ?f} => {map-blocks {fn ?block => {cut ?block {set ?missing ...}}}}

  function {cut Block (Set Symbol)} -> Block
  {cut (block ?l ?step ... ?bad ?_ ... ?_) ?missing} when {reads-any? ?bad ?missing}
    => (block ?l ?step ... (end))
  {cut (block ?l ?step ... ?exit) ?missing} when {reads-any? ?exit ?missing}
    => (block ?l ?step ... (end))
  {cut ?block ?_} => ?block

  function {reads-any? Line (Set Symbol)} -> Boolean
  {reads-any? ?line ?variables} => {> {size {intersection {reads ?line} ?variables}} 0}
examples:
  - in: |
      (function f ((p bool)) void
        (block a (br p b c)) (block b (set y int (id x)) (jmp c)) (block c (print p) (print y) (end)))
    out: |
      (function f ((p bool)) void (block a (br p b c)) (block b (end)) (block c (print p) (end)))
