format: 2
name: split-arithmetic
about: Give arithmetic two operands at a time, which is what the VM's instructions take.
from: core
strategy: fixpoint
# All the operands are evaluated before the first operation, which might fail.
rules: |
  (prim ?op ?a:local ?b:local ?c:local ?more:local ...) when {matches? ?op {or + - * /}}
    when {< {size (?more ...)} 8}
    => (let ((first (prim ?op ?a ?b))) (prim ?op first ?c ?more ...))
  (prim ?op ?a ?b ?c ?more ...) when {matches? ?op {or + - * /}}
    when {< {size (?more ...)} 8}
    => (let ((a ?a) (b ?b) (c ?c) (more ?more) ...) (prim ?op a b c more ...))
examples:
  - in: (prim + a '1 (app f))
    out: (let ((x a) (y '1) (z (app f))) (let ((s (prim + x y))) (prim + s z)))
