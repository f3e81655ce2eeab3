name: to-stack
about: Compile to a stack machine.
from: calc
to: stack
plugin: to-stack
