name: default
about: The backbone with the optimisations.
extends: plain
