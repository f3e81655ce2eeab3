format: 2
name: formulas
about: Boolean formulas.
extends: gates
add:
  Signal:
    not: (not a:Signal)
    and: (and a:Signal b:Signal)
    or: (or a:Signal b:Signal)
    xor: (xor a:Signal b:Signal)
meaning:
  rules: |
    {on? (not ?a) ?on} => {not {on? ?a ?on}}
    {on? (and ?a ?b) ?on} => {and {on? ?a ?on} {on? ?b ?on}}
    {on? (or ?a ?b) ?on} => {or {on? ?a ?on} {on? ?b ?on}}
    {on? (xor ?a ?b) ?on} => {not {= {on? ?a ?on} {on? ?b ?on}}}
