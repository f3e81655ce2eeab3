format: 2
name: base
about: C to x86-64, with only what correctness needs.
passes:
  - parse-c
  - read-literals
  - resolve-scopes
  - check-types
  - check-labels
  - lower-unary
  - evaluate-constants
  - gather-statics
  - lower-breaks
  - lower-loops
  - lower-switch
  - build-blocks
  - name-temporaries
  - select-instructions
  - colour
  - fix-operands
  - lay-out-frames
  - print-assembly
