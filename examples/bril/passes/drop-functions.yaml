# (function main ...) (function unused ...)  =>  (function main ...)
#
# A file with no `main` is a library, and keeps all that it has.
format: 2
name: drop-functions
about: Remove the functions that no call from `main` can reach.
from: ../blocks.yaml
uses: [../analyses/calls.yaml]
rules: |
  {program ?item ...} do {study-calls ?item} ... => {rewrite ?item} ...

  (function ?f@{not main} ?_ ...) when {has? {functions} main}
    when {not {has? {called-from main} ?f}} => {nothing}
examples:
  - in: (function f () void (block a (end)))
    out: (function f () void (block a (end)))
  - in: (function main () void (block a (end))) (function f () void (block a (do (call f)) (end)))
    out: (function main () void (block a (end)))
