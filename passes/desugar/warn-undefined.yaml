# It is only a warning, since real programs have such names in code that never runs.
format: 2
name: warn-undefined
about: Report each global that nothing defines.
from: surface
rules: |
  state {is-known Symbol} -> Boolean otherwise #f
  state {missing} -> (List (Symbol Top))

  {program ?item ...} when {= {scheme-unit} program} where (?defined ...) = ({name ?item} ...)
    do {set! {is-known ?defined} #t} ... do {look ?item ?item} ... where (?found ...) = {missing}
    where (?n ...) = {range 0 {size {missing}}} do {report ?n ?found (?defined ...)} ...
    => ?item ...
  {program ?item ...} => ?item ...

  function {name Top} -> Symbol ...
  {name (define ?_ ?name ?_)} => ?name
  {name ?_} => {nothing}

  function {look Expr Top} -> () otherwise each
  {look ?name:symbol ?item} when {not {is-known ?name}} do {set! {is-known ?name} #t}
    => {if {scheme-built-in? ?name} () {emit {missing} (?name ?item)}}
  {look (set! ?name:symbol ?e) ?item} do {look ?name ?item} => {look ?e ?item}

  ; Looking for a suggestion takes time, and nobody reads on past twenty.
  function {report Integer (Symbol Top) (List Symbol)} -> ()
  {report ?n (?name ?item) (?defined ...)} when {< ?n 20}
    where ?advice = {scheme-advice ?name ?item ?defined ...}
    => {warn ?name "`{scheme-written-name ?name}` is not defined{?advice}"}
  {report 20 (?name ?_) ?_} => {warn ?name "{size {missing}} names in all are not defined"}
  {report ?_ ?_ ?_} => ()
examples:
  - in: (app lenght x)
    out: (app lenght x)
