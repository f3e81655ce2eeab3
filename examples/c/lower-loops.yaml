# while (a) body  =>  { goto test.2; loop.1: body; test.2: if (a) goto loop.1; }
#
# With the test at the bottom, each time round takes one jump and not two.
format: 2
name: lower-loops
about: Turn loops into `if` and `goto`.
from: c
after: [lower-breaks]
removes: [while, do, for]
strategy: fixpoint
rules: |
  (for ?start (absent) ?step ?body) => (for ?start 1 ?step ?body)
  (for ?start ?test:Expr (absent) ?body) => (block ?start (while ?test ?body))
  (for ?start ?test:Expr ?step:Expr ?body)
    => (block ?start (while ?test (block ?body (evaluate ?step))))

  (while ?test ?body) where ?top = {fresh-symbol loop} where ?bottom = {fresh-symbol test}
    => (block (goto ?bottom) (label ?top ?body) (label ?bottom (if ?test (goto ?top) (skip))))

  (do ?body ?test) where ?top = {fresh-symbol loop}
    => (block (label ?top ?body) (if ?test (goto ?top) (skip)))
examples:
  - in: (function (plain) f (a) (for (skip) (absent) (absent) (return a)))
    out: |
      (function (plain) f (a)
        (block (skip)
          (block (goto test.2) (label loop.1 (return a))
                 (label test.2 (if 1 (goto loop.1) (skip))))))
  - in: (function (plain) f (a) (do (skip) a))
    out: (function (plain) f (a) (block (label loop.1 (skip)) (if a (goto loop.1) (skip))))
