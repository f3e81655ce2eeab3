# (define "f.scm" f (lambda (x) x))
#   =>  (define "f.scm" f (lambda (x) (begin (set! calls.1 (prim + calls.1 '1)) x)))
#
# A prologue defines the counters and the report, and an epilogue calls that.
format: 2
name: count-calls
about: Report on standard error how often each top-level procedure is called.
from: core
only: program
adds-to: stderr
rules: |
  state {counters} -> (List (Symbol Symbol))

  {program} => {nothing}
  {program ?item ...} where (?body ... ?last) = ({count ?item} ...)
    where ((?name ?counter) ...) = {counters} where ?report = {fresh-symbol report}
    => (define "count-calls" ?counter '0) ...
       (define "count-calls" ?report
         (lambda () (begin {line ?name ?counter} ... (prim void))))
       (prim %at-exit ?report)
       ?body ... {finish ?last (app ?report)}

  function {count Top} -> Top otherwise map
  {count (define ?file ?name (lambda ?params ?body))}
    where ?n = {fresh-symbol calls} do {emit {counters} (?name ?n)}
    => (define ?file ?name (lambda ?params (begin (set! ?n (prim + ?n '1)) ?body)))

  function {line Symbol Symbol} -> Expr ...
  {line ?name ?n} => (prim display ?n (prim %errors)) (prim display '" {?name}\n" (prim %errors))

  ; The last form's value is still the program's.
  function {finish Top Expr} -> Top ...
  {finish ?last:Expr ?report} => (let ((value ?last)) (begin ?report value))
  {finish ?last ?report} => ?last ?report
examples:
  - call: |
      {count (define "f.scm" f (lambda (x) x))}
    out: |
      (define "f.scm" f (lambda (x) (begin (set! calls.1 (prim + calls.1 '1)) x)))
