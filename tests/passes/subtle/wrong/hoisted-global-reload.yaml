format: 2
name: hoisted-global-reload
about: "Reuse a global's value across a call of a primitive; wrong when the primitive calls a procedure that assigns the global."
from: hoisted
rules: |
  (let ((?x (var glo ?g))) (begin (prim ?op ?a:loc ...) (prim ?use ?b:tmp ... (var glo ?g))))
    => (let ((?x (var glo ?g))) (begin (prim ?op ?a ...) (prim ?use ?b ... (var tmp ?x))))
