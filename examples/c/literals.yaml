format: 2
name: literals
from: c
functions: |
  function {literal-value literal} -> Integer
  {literal-value ?e@(literal ?text)} where ?n = {spelt ?e {characters ?text}}
    => {if {= ?n {signed 32 ?n}} ?n {error ?e "`{?text}` does not fit in an `int`"}}

  ; A `char` is signed, so '\377' is -1.
  function {spelt literal (List Character)} -> Integer
  {spelt ?e (#\' #\\ #\x ?digit ... #\')} => {signed 8 {digits ?e (?digit ...) 16}}
  {spelt ?_ (#\' #\\ ?c #\')} where ?code = {get {escapes} ?c} => ?code
  {spelt ?e (#\' #\\ ?digit ... #\')} => {signed 8 {digits ?e (?digit ...) 8}}
  {spelt ?_ (#\' ?c #\')} => {integer ?c}
  {spelt ?e (#\0 {or #\x #\X} ?digit ...)} => {digits ?e (?digit ...) 16}
  {spelt ?e (#\0 ?digit ...)} => {digits ?e (?digit ...) 8}
  {spelt ?e ?digits} => {digits ?e ?digits 10}

  function {escapes} -> (Map Character Integer)
  {escapes} => {map {zip {characters "abtnvfr\"'?\\"} (7 8 9 10 11 12 13 34 39 63 92)} ...}

  function {digits literal (List Character) Integer} -> Integer
  {digits ?e ?digits ?base}
    => {fold-left ?digits 0 {fn ?n ?c => {+ {* ?n ?base} {digit ?e ?c ?base}}}}

  ; In ASCII the low five bits of `a` and of `A` are 1, and those of `0` are 16.
  function {digit literal Character Integer} -> Integer
  {digit ?_ ?c ?base} when {>= ?c #\0} where ?low = {bit-and {integer ?c} 31}
    where ?value = {if {<= ?c #\9} {- ?low 16} {+ ?low 9}} when {< ?value ?base} => ?value
  {digit ?e ?c ?base} => {error ?e "`{?c}` is not a digit in base {?base}"}
examples:
  - { call: '{literal-value (literal "0XfF")}', out: "255" }
  - { call: '{literal-value (literal "0x80000000")}', error: [does not fit] }
