format: 2
name: assembly
about: x86-64 assembly in AT&T syntax.
opaque: true
meaning: { file: program.s, build: gcc -o program program.s, command: ./program }
