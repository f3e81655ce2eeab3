name: lifted
about: Every lambda is a named function at the top level.
extends: closed
remove: [partial, functions, known-call, lambdas-are-closed]
facts: [functions-fit]
add:
  Top:
    function:
      form: (function label:Symbol code:Code)
      about: It belongs to the next item that is no function.
  Expr:
    partial: (partial label:Symbol operands:Expr ...)
    call: (call label:Symbol operands:Expr ...)
