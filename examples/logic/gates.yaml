name: gates
about: A circuit of NAND gates. `wire` names a signal that goes to several of them.
nonterminals:
  Output:
    output: (output name:Symbol signal:Signal)
  Signal:
    input: name:Var
    nand: (nand a:Signal b:Signal)
    wire:
      form: (wire name:Local source:Signal body:Signal)
      binds: { name: [body] }
