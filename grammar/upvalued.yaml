name: upvalued
about: A function reaches the variables of those around it only through its upvalues.
extends: core
remove: [lambda]
facts: [upvalues-in-range]
add:
  Capture:
    in-frame:
      form: (local name:Local)
      about: A variable of the function that makes the closure.
    inherited:
      form: (upvalue index:Index)
      about: An upvalue of that function.
  Expr:
    function:
      form: (function (captures:Capture ...) (params:Local ... . rest:Local) body:Expr)
      binds: { params: [body], rest: [body] }
    get-upvalue: (get-upvalue index:Index)
    set-upvalue: (set-upvalue! index:Index value:Expr)
