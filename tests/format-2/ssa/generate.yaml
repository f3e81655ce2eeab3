format: 2
name: generate
from: cfg
functions: |
  ; Any graph, irreducible ones too. Each edge that does not go forward spends fuel, so programs end.
  {program ?size} where ?n = {+ ?size 1} where (?k ...) = {range 0 ?n}
    => (proc {blocks ?k ?n} ... (block {label ?n} (print a) (print b) (print c) (return)))

  function {label Integer} -> Symbol
  {label ?k} => {symbol "b{?k}"}

  function {blocks Integer Integer} -> Block ...
  {blocks ?k ?n} where (?_i ...) = {range 0 {random 4}} where (?code ...) = ({instr ?_i} ...)
    => {ending {random 4} ?k ?n (?code ...)}

  function {ending Integer Integer Integer (List Instr)} -> Block ...
  {ending 0 ?k ?n (?i ...)} => (block {label ?k} ?i ... (jump {later ?k ?n}))
  {ending 1 ?k ?n (?i ...)}
    => (block {label ?k} ?i ... (set fuel (add fuel 1)) (set go (lt fuel 6))
         (branch go {label {random {+ ?k 1}}} {later ?k ?n}))
  {ending ?_ ?k ?n (?i ...)} => (block {label ?k} ?i ... (branch {atom} {later ?k ?n} {later ?k ?n}))

  function {later Integer Integer} -> Symbol
  {later ?k ?n} => {label {+ ?k 1 {random {min 3 {- ?n ?k}}}}}

  function {instr Integer} -> Instr
  {instr ?_} => {if {= {random 5} 0} (print {atom}) (set {variable} {expr {random 6}})}

  function {expr Integer} -> Expr
  {expr 0} => (input {random 3})
  {expr {or 1 2}} => {atom}
  {expr ?_} => ({pick (add add sub sub mul lt eq div)} {atom} {atom})

  function {atom} -> Atom
  {atom} => {if {= {random 3} 0} {pick (0 1 1 2 3 -1 9223372036854775807)} {variable}}

  function {variable} -> Symbol
  {variable} => {pick (a b c)}
