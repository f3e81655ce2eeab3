# int x; int f(int x) { { extern int x; x; } x; }
#   =>  int x; int f(int x.1) { { extern int x; x; } x.1; }
#
# A name with linkage is the same thing wherever it is declared, and stays as it is. Every other
# variable gets a name of its own, so no later pass has to know about scopes.
format: 2
name: resolve-scopes
about: Give each local variable its own name, and refuse undeclared and redeclared names.
from: c
rules: |
  type Linkage = linked | unlinked

  ; What each name in scope has become, and the names that the innermost scope declares.
  state {visible} -> (Map Symbol Symbol)
  state {innermost} -> (Map Symbol Linkage)

  {program ?top ...} => {at-file-scope ?top} ...

  function {at-file-scope Top} -> Top
  {at-file-scope (declare ?storage ?d ...)} => (declare ?storage {declarator ?d linked} ...)
  {at-file-scope ?f@(function ?storage ?name (?x ...) ?item ...)} do {declare ?f ?name linked}
    => {in-new-scope {fn => (function ?storage ?name ({declare ?x ?x unlinked} ...)
                              {resolve ?item} ...)}}

  function {resolve Item} -> Item otherwise map
  {resolve ?s@(for (declare {not (plain)} ?_ ...) ?_ ?_ ?_)}
    => {error ?s "the variable of a `for` cannot be `static` or `extern`"}
  {resolve (for (declare ?_ ?_ ... ?d:prototype ?_ ...) ?_ ?_ ?_)}
    => {error ?d "a `for` cannot declare a function"}
  {resolve ?s@{or ?_:block ?_:for}} => {in-new-scope {fn => {otherwise ?s}}}
  {resolve (declare ?storage ?d ...)}
    => (declare ?storage {declarator ?d {linkage-in-block ?storage ?d}} ...)

  function {resolve Expr} -> Expr otherwise map
  {resolve ?x:symbol} => {look-up ?x ?x}
  {resolve ?e@(call ?f ?argument ...)} => (call {look-up ?e ?f} {resolve ?argument} ...)

  function {linkage-in-block Storage Declarator} -> Linkage
  {linkage-in-block (static) ?d:prototype}
    => {error ?d "a function that is declared in a block cannot be `static`"}
  {linkage-in-block (extern) ?d:initialised}
    => {error ?d "an `extern` variable in a block cannot have an initialiser"}
  {linkage-in-block (extern) ?_} => linked
  {linkage-in-block ?_ ?d} => {if {matches? ?d ?_:prototype} linked unlinked}

  ; A variable is in scope in its own initialiser. The parameters of a prototype are declared
  ; only to see that they differ.
  function {declarator Declarator Linkage} -> Declarator
  {declarator ?d@(variable ?x) ?linkage} => (variable {declare ?d ?x ?linkage})
  {declarator ?d@(initialised ?x ?e) ?linkage}
    => (initialised {declare ?d ?x ?linkage} {resolve ?e})
  {declarator ?d@(prototype ?f ?x ...) ?linkage} do {declare ?d ?f ?linkage}
    => {in-new-scope {fn => (prototype ?f {parameter ?x} ...)}}

  function {parameter Parameter} -> Parameter
  {parameter ?x:symbol} => {declare ?x ?x unlinked}
  {parameter (unnamed)} => (unnamed)

  ; One scope may declare a name twice only if it has linkage both times.
  function {declare Tree Symbol Linkage} -> Symbol
  {declare ?place ?x ?linkage} where ?earlier = {get {innermost} ?x}
    when {has? (?earlier ?linkage) unlinked}
    => {error ?place "`{?x}` is already declared in this scope"}
  {declare ?_ ?x ?linkage} where ?new = {if {= ?linkage linked} ?x {fresh-symbol ?x}}
    do {set! {innermost} {put {innermost} ?x ?linkage}} do {set! {visible} {put {visible} ?x ?new}}
    => ?new

  ; A name that stays is kept as it is, so that later errors point here and not at its declaration.
  function {look-up Tree Symbol} -> Symbol
  {look-up ?_ ?x} where ?new = {get {visible} ?x} => {if {= ?new ?x} ?x ?new}
  {look-up ?place ?x} => {error ?place "`{?x}` is not declared"}

  function {in-new-scope (-> ?a)} -> ?a
  {in-new-scope ?work} where ?visible = {visible} where ?innermost = {innermost}
    do {set! {innermost} {map}} where ?result = {?work}
    do {set! {visible} ?visible} do {set! {innermost} ?innermost} => ?result
examples:
  - in: (function (plain) f (x) (block (declare (extern) (variable x)) (return x)) (return x))
    out: (function (plain) f (x.1) (block (declare (extern) (variable x)) (return x)) (return x.1))
  - in: (function (plain) f (x) (declare (plain) (variable x)) (return y))
    error: ["`x` is already declared", "`y` is not declared"]
