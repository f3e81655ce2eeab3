name: resolve-names
about: Find the scope of each name, with a hoist chain for one that is defined later.
from: pn
to: pn-scoped
plugin: resolve-names
examples:
  - in: (script (assign recurse (function (x) (apply (use recurse) (use x)))))
    out: |
      (script
        (scope (locals recurse) (nonlocals)
          (block
            (assign recurse
              (function (x) (scope (locals) (nonlocals recurse) (apply (use recurse) (use x))))))))
