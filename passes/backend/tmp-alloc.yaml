name: tmp-alloc
about: Give each variable a register, and spell out the calling convention.
from: denested
to: allocated
plugin: tmp-alloc
options:
  allocator:
    default: liveness
    choices: [liveness, stack]
    about: Reuse registers and avoid moves, or always take the next register up.
examples:
  - in: |
      (p "" #f 2 (let* ((a (prim car (var loc 0)))) (call p (var tmp a) (var loc 1))))
    out: |
      (p "" #f 2 (begin (set (r 2) (prim car (r 2))) (tail-call 2 p)))
  - options: { allocator: stack }
    in: |
      (p "" #f 2 (let* ((a (prim car (var loc 0)))) (call p (var tmp a) (var loc 1))))
    out: |
      (p "" #f 2 (begin (set (r 4) (prim car (r 2))) (set (r 2) (r 4)) (tail-call 2 p)))
