name: parse
about: Read the text as S-expressions.
from: text
to: datum
plugin: parse
examples:
  - in: |
      '[a . (b)] #;skipped #x10
    out: (quote (a b)) 16
