format: 2
name: shell
opaque: true
meaning:
  file: program.sh
  with: [prelude.txt]
  build: [sh, -c, cat prelude.txt program.sh > whole.sh]
  command: bash whole.sh
  seconds: 20
