name: NAME
about: Say what it is for.
# Without `extends`, `passes` lists all of them. Each is a name, or a file beside this one.
extends: default
passes: []
without: []
