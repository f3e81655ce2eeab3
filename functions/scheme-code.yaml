# A call has all the arguments of a closed lambda, and a partial application the extra ones.
format: 2
name: scheme-code
from: closed
functions: |
  function {require-call Expr Code (List Expr)} -> ()
  {require-call ?_ (lambda (?extra ...) (?x ...) ?_) ?given}
    when {= {size ?given} {size (?extra ... ?x ...)}} => ()
  {require-call ?e (lambda (?extra ...) (?x ... . ?_ ...) ?_) ?_}
    => {needs ?e {size (?extra ... ?x ...)}}

  function {require-partial Expr Code (List Expr)} -> ()
  {require-partial ?e (lambda (?extra ...) ?_ ?_) ?given}
    => {if {= {size ?given} {size (?extra ...)}} () {needs ?e {size (?extra ...)}}}

  function {needs Expr Integer} -> ()
  {needs ?e 1} => {error ?e "the function needs 1 argument here"}
  {needs ?e ?count} => {error ?e "the function needs {?count} arguments here"}
