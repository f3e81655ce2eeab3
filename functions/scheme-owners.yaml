# Finds the uses of variables that another function binds. A depth is a number of functions.
format: 2
name: scheme-owners
from: core
functions: |
  state {depth Local} -> Integer otherwise -1

  function {declare Tree Integer} -> ()
  {declare ?form ?depth} where (?x ...) = {binders ?form} do {set! {depth ?x} ?depth} ... => ()

  function {require-own Tree Local Integer} -> ()
  {require-own ?_ ?x ?depth} when {= {depth ?x} ?depth} => ()
  {require-own ?place ?x ?_} => {error ?place "`{name-of ?x}` is not a variable of this function"}
