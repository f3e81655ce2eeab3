name: pn-scoped
about: Each scope lists its own variables, and those of outer scopes that it or its functions use.
extends: pn
meaning: [lower-pn]
remove: [script, use, assign, function]
add:
  Top:
    script: (script scope:Scope)
  Scope:
    scope:
      form: (scope (locals names:Local ...) (nonlocals outer:Local ...) body:Expr)
      binds: { names: [body] }
  Expr:
    use: (use name:Local)
    assign: (assign name:Local value:Expr)
    function:
      form: (function (params:Local ...) scope:Scope)
      binds: { params: [scope] }
