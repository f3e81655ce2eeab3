name: bytecode
about: Procedures for the VM. They print as a disassembly, which cannot be read back.
opaque: true
