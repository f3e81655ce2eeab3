# A variable or a register is live at a point if some path from there reads it before writing it.
format: 2
name: liveness
from: x86
uses: [graph, registers]
functions: |
  type Names = (Set Symbol)

  function {live-at-start Symbol} -> Names fixpoint union
  {live-at-start ?label} where (block ?_ ?code ... ?exit) = {block-at ?label}
    => {fold-left {reverse (?code ...)} {live-at-exit ?exit} live-before}

  function {live-at-exit Exit} -> Names
  {live-at-exit (ret)} => {set %eax}
  {live-at-exit (dispatch ?x:symbol ?label ...)} => {union {set ?x} {live-at-start ?label} ...}
  {live-at-exit ?exit} where (?label ...) = {targets ?exit} => {union {live-at-start ?label} ...}

  function {live-before Names Instruction} -> Names
  {live-before ?live ?instruction}
    => {add {remove ?live {writes ?instruction} ...} {reads ?instruction} ...}

  function {reads Instruction} -> Symbol ...
  {reads (mov ?a ?_)} => {name ?a}
  {reads {or (binary ?_ ?a ?b) (cmp ?a ?b)}} => {name ?a} {name ?b}
  {reads (cdq)} => %eax
  {reads (idiv ?a)} => {name ?a} %eax %edx
  {reads (imul ?a)} => {name ?a} %eax
  {reads (call ?_ ?count)} where (?n ...) = {range 0 ?count} => {get {argument-registers} ?n} ...
  {reads ?_} => {nothing}

  function {writes Instruction} -> Symbol ...
  {writes {or (mov ?_ ?x) (binary ?_ ?_ ?x) (set ?_ ?x)}} => {name ?x}
  {writes (cdq)} => %edx
  {writes {or ?_:idiv ?_:imul}} => %eax %edx
  {writes ?_:call} => {caller-saved} ...
  {writes ?_} => {nothing}

  function {name Operand} -> Symbol ...
  {name ?x:symbol} => ?x
  {name ?_} => {nothing}
examples:
  - { call: "{live-before {set x y} (mov a x)}", out: "{set a y}" }
