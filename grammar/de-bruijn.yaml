name: de-bruijn
about: A variable is the number of binders between its use and its own. The last one bound is 0.
extends: core
remove: [var, lambda, let, letrec*, set!, loop, loops-repeat-last]
facts: [indices-in-range]
add:
  Arity:
    exactly: count:Index
    at-least: (at-least count:Index)
  Expr:
    index: { form: "(index number:Index)", suffix: "" }
    glo: (var glo name:Symbol)
    set-glo: (set! glo name:Symbol value:Expr)
    fun: (fun arity:Arity body:Expr)
    let: (let (values:Expr ...) body:Expr)
    letrec*: (letrec* (values:Expr ...) body:Expr)
    loop:
      form: (loop label:Local (values:Expr ...) body:Expr)
      binds: { label: [body] }
