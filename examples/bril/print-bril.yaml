# (function main () void (set x int (const 1)))  =>  @main { x: int = const 1; }
format: 2
name: print-bril
about: Write the text form of core Bril.
from: bril
to: text
rules: |
  {program ?item ...} => {join ({item ?item} ...) ""}

  function {item Item} -> String
  {item (arguments ?word ...)} => "{spaced ("# ARGS:" ?word ...)}\n"
  {item (function ?f ((?x ?type) ...) ?result ?line ...)}
    where ?heading = "@{?f}{parameters ("{?x}: {?type}" ...)}{result ?result}"
    => {join ("{?heading} \{" {source-line ?line} ... "}\n") "\n"}

  function {parameters (List String)} -> String
  {parameters ()} => ""
  {parameters ?all} => "({join ?all ", "})"

  function {result Result} -> String
  {result void} => ""
  {result ?type} => ": {?type}"

  function {source-line Line} -> String
  {source-line (label ?l)} => ".{?l}:"
  {source-line (set ?x ?type ?e)} => "  {?x}: {?type} = {operation ?e};"
  {source-line (do ?call)} => "  {operation ?call};"
  {source-line (print ?a ...)} => "  {spaced ("print" "{?a}" ...)};"
  {source-line (nop)} => "  nop;"
  {source-line (jmp ?l)} => "  jmp .{?l};"
  {source-line (br ?test ?then ?else)} => "  br {?test} .{?then} .{?else};"
  {source-line (ret ?a)} => "  ret {?a};"
  {source-line (end)} => "  ret;"

  function {operation Operation} -> String
  {operation (const #t)} => "const true"
  {operation (const #f)} => "const false"
  {operation (const ?n)} => "const {?n}"
  {operation (id ?a)} => "id {?a}"
  {operation (add ?a ?b)} => "add {?a} {?b}"
  {operation (sub ?a ?b)} => "sub {?a} {?b}"
  {operation (mul ?a ?b)} => "mul {?a} {?b}"
  {operation (div ?a ?b)} => "div {?a} {?b}"
  {operation (eq ?a ?b)} => "eq {?a} {?b}"
  {operation (lt ?a ?b)} => "lt {?a} {?b}"
  {operation (gt ?a ?b)} => "gt {?a} {?b}"
  {operation (le ?a ?b)} => "le {?a} {?b}"
  {operation (ge ?a ?b)} => "ge {?a} {?b}"
  {operation (not ?a)} => "not {?a}"
  {operation (and ?a ?b)} => "and {?a} {?b}"
  {operation (or ?a ?b)} => "or {?a} {?b}"
  {operation (call ?f ?a ...)} => {spaced ("call @{?f}" "{?a}" ...)}

  function {spaced (List String)} -> String
  {spaced ?words} => {join ?words " "}
examples:
  - in: |
      (arguments "3")
      (function twice ((n int)) int (label top) (set m int (add n n)) (ret m))
    out: |
      # ARGS: 3
      @twice(n: int): int {
      .top:
        m: int = add n n;
        ret m;
      }
