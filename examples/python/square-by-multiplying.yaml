name: square-by-multiplying
about: Replace the square of a variable with a product.
from: core
command:
  run: [python3, square_by_multiplying.py]
  exchange: json
examples:
  - in: (lambda (x) (prim + (prim square x) (prim square (app x))))
    out: (lambda (x) (prim + (prim * x x) (prim square (app x))))
