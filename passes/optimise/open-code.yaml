format: 2
name: open-code
about: Write out the commonest calls to the library, so that their procedures can be inlined.
from: core
rules: |
  (prim member ?item ?items) => (prim %member ?item ?items)
  (prim assoc ?key ?entries) => (prim %assoc ?key ?entries)

  (prim map ?procedure ?items)
    => (let ((procedure ?procedure) (items ?items))
         (letrec* ((map (lambda (items)
                          (if (prim pair? items)
                              (prim cons (app procedure (prim car items))
                                         (app map (prim cdr items)))
                              (if (prim null? items) items (prim %improper 'map items))))))
           (app map items)))

  (prim for-each ?procedure ?items)
    => (let ((procedure ?procedure) (items ?items))
         (letrec* ((next (lambda (items)
                           (if (prim pair? items)
                               (begin (app procedure (prim car items)) (app next (prim cdr items)))
                               (if (prim null? items)
                                   (prim void)
                                   (prim %improper 'for-each items))))))
           (app next items)))
examples:
  - in: (prim assoc key entries)
    out: (prim %assoc key entries)
