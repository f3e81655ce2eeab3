format: 2
name: ssa-sccp
about: Put a control-flow graph into SSA form, then propagate constants.
passes: [to-ssa, sccp]
