name: watermarked
about: An index counts either the running procedure's own binders, or the slots of its closure.
extends: de-bruijn
remove: [index, fun]
add:
  Variable:
    bound: { form: "(bound number:Index)", suffix: b }
    held: { form: "(held number:Index)", suffix: e }
  Expr:
    variable: Variable
    make-closure:
      form: (make-closure arity:Arity (renaming:Variable ...) body:Expr)
      about: The renaming says what each slot holds, as the procedure that makes the closure sees it.
