format: 1
name: doubled
about: Core, with a form for a value that is added to itself.
extends: core
meaning: [lower-double]
terminals:
  Note: [String, Symbol]
add:
  Expr:
    double:
      form: (double note:Note name:Local value:Expr body:Expr)
      binds: { name: [body] }
