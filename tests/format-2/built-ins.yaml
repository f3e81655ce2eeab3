format: 2
name: built-ins
about: A call of each built-in function that any rules can use.
from: core
functions: |
  function {even? Integer} -> Boolean
  {even? ?n} => {= {modulo ?n 2} 0}

  function {same-node? Expr} -> (Boolean Boolean)
  {same-node? ?e} where ?twin = {copy ?e}
    => ({= {id ?e} {id ?twin}} {= {id {canonical ?e}} {id {canonical ?twin}}})

  function {scopes Expr} -> (Integer (List Symbol) (List Symbol)) otherwise fail
  {scopes (lambda (?_ ...) ?e)} where (?used ...) = {free-in-order ?e} where (?bound ...) = {binders ?e}
    => ({size {free ?e}} ({name-of ?used} ...) ({name-of ?bound} ...))

  function {renamed Expr} -> Expr otherwise fail
  {renamed (lambda (?x) ?e)} where ?y = {fresh y} where (?z ...) = {fresh-for z (1 2)}
    => (lambda (?y ?z ...) {substitute ?x ?y ?e})

  function {complain Expr} -> ()
  {complain ?e} do {warn ?e "odd"} => {error ?e "wrong"}
examples:
  - call: "({+ 1 2 3} {- 1} {- 7 2 1} {* 4294967296 4294967296})"
    out: (6 -1 4 18446744073709551616)
  - call: "({+ 0.5 1.0} {- 0.5 1.0} {* 0.5 3.0} {/ 1.0 4.0} {float 2} {integer -2.5})"
    out: (1.5 -0.5 1.5 0.25 2.0 -2)
  - call: "({quotient -7 2} {remainder -7 2} {modulo -7 2} {min 3 1} {max 3 1})"
    out: (-3 -1 1 1 3)
  - call: "({= 1 1} {< 1 1} {<= 1 1} {> 2 1} {>= 1 2} {not #f})"
    out: "(#t #f #t #t #f #t)"
  - call: "({bit-and 12 10} {bit-or 12 10} {bit-xor 12 10} {bit-not 0} {shift-left 1 4} {shift-right -9 1})"
    out: (8 14 6 -1 16 -5)
  - call: "({signed 8 200} {unsigned 8 -1})"
    out: (-56 255)
  - call: '({join (1 2) "-"} {characters "ab"} {symbol "a"} {integer "42"})'
    out: "(\"1-2\" (#\\a #\\b) a 42)"
  - call: "({size {range 2 5}} {get {range 2 5} 1} {has? {range 2 5} 5} {append (1) (2 3)} {reverse (1 2)})"
    out: "(3 3 #f (1 2 3) (2 1))"
  - call: "({zip (1 2 3) (a b)} {distinct (2 1 2)} {sort (2 1 3)} {sort-by (1 2 3) {fn ?n => {- ?n}}})"
    out: (((1 a) (2 b)) (2 1) (1 2 3) (3 2 1))
  - call: "({filter (1 2 4) even?} {fold-left (1 2 3) 0 {fn ?a ?b => {- ?a ?b}}})"
    out: ((2 4) -6)
  - call: "({add {set 2} 1} {remove {set 1 2} 1} {union {set 1} {set 2}} {elements {set 2 1}})"
    out: ({set 1 2} {set 2} {set 1 2} (1 2))
  - call: "({intersection {set 1 2} {set 2 3}} {difference {set 1 2} {set 2 3}} {size {set 1 1}})"
    out: ({set 2} {set 1} 1)
  - call: "({put {map (1 a)} 1 b} {get {map (1 a)} 1} {get-or {map (1 a)} 2 none} {remove {map (1 a)} 1})"
    out: ({map (1 b)} a none {map})
  - call: "({union {map (1 a)} {map (1 b) (2 c)}} {intersection {map (1 a) (2 b)} {map (1 a) (2 c)}})"
    out: ({map (1 a) (2 c)} {map (1 a)})
  - call: "({keys {map (2 a) (1 b)}} {entries {map (2 a) (1 b)}})"
    out: ((1 2) ((1 b) (2 a)))
  - call: "({size (prim + '1 x)} {within? (prim + '1 x) 2} {= {fresh-symbol l} {fresh-symbol l}})"
    out: "(3 #f #f)"
  - call: "{same-node? (lambda (x) x)}"
    out: "(#f #t)"
  - call: "{scopes (lambda (a b) (let ((c b)) (app a c)))}"
    out: (2 (b a) (c))
  - call: "{renamed (lambda (x) (app x x))}"
    out: (lambda (y z z.1) (app y y))
  - call: "{components {map (1 {set 2}) (2 {set 1 3}) (3 {set})}}"
    out: ((3) (1 2))
  - call: "{dominators {map (1 {set 2 3}) (2 {set 4}) (3 {set 4}) (4 {set})} 1}"
    out: "{map (2 1) (3 1) (4 1)}"
  - call: "({effect car} {fresh-result? cons} {least-operands -} {most-operands cons})"
    out: "(reads #t 1 2)"
  - { call: "{complain '1}", warning: odd, error: wrong }
