# (block a (print x) (print never) (jmp b))  =>  (block a (print x) (end))
#
# A program may read a variable on a path that it never takes. If the only assignment was dead or
# could not be reached, it is gone by now, and a checker would refuse the read.
format: 2
name: cut-unassigned
about: End a block where it reads a variable that nothing assigns.
from: ../blocks.yaml
uses: [../analyses/instructions.yaml, ../analyses/control-flow.yaml]
rules: |
  ?f:function => {cut-all ?f}

  ; A cut may take other assignments with it, so this repeats.
  function {cut-all function} -> function
  {cut-all ?f} do {study ?f} where (?l ...) = {labels} where ?reached = ({block-at ?l} ...)
    where ?missing = {difference {reads ?reached} {writes ?reached} {parameters}}
    where ?cut = {map-blocks {fn ?block => {cut ?block ?missing}}}
    => {if {= ?missing {set}} ?cut {cut-all ?cut}}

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
      (function f ((p bool)) int
        (block a (br p b c)) (block b (set y int (id x)) (jmp c)) (block c (print p) (ret y)))
    out: |
      (function f ((p bool)) int (block a (br p b c)) (block b (end)) (block c (print p) (end)))
