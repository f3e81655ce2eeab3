format: 2
name: c-text
about: C as gcc understands it.
opaque: true
meaning: { file: program.c, build: gcc -w -o program program.c, command: ./program }
