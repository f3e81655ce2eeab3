name: watermark
about: Tell a procedure's own variables from those of its closure.
from: de-bruijn
to: watermarked
plugin: watermark
examples:
  - in: |
      (let ('1) (let ('2) (fun 2 (let ((app #1 #0 #2)) (fun 1 (app #0 #1 #2 #5))))))
    out: |
      (let ('1) (let ('2)
        (make-closure 2 (#1b #0b)
          (let ((app #1b #0b #1e)) (make-closure 1 (#0b #1b #0e) (app #0b #0e #1e #2e))))))
