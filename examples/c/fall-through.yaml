# (block a (branch l b c)) (block b (jump c)) (block c ...)
#   =>  (block a (branch-or-fall ge c)) (block b (fall)) (block c ...)
format: 2
name: fall-through
about: Leave out the jumps to the very next block.
from: x86
after: [lay-out-frames]
rules: |
  (procedure ?linkage ?name ?block ... ?last)
    where (?_ (block ?next ?_ ... ?_) ...) = (?block ... ?last)
    => (procedure ?linkage ?name {followed-by ?block ?next} ... ?last)

  function {followed-by Exit Symbol} -> Exit otherwise map
  {followed-by (jump ?next) ?next} => (fall)
  {followed-by (branch ?condition ?then ?next) ?next} => (branch-or-fall ?condition ?then)
  {followed-by (branch ?condition ?next ?else) ?next}
    => (branch-or-fall {opposite ?condition} ?else)

  function {opposite Symbol} -> Symbol
  {opposite ?condition} => {get {map (e ne) (ne e) (l ge) (ge l) (g le) (le g)} ?condition}
examples:
  - in: (procedure external f (block a (branch l b c)) (block b (jump c)) (block c (ret)))
    out: (procedure external f (block a (branch-or-fall ge c)) (block b (fall)) (block c (ret)))
