format: 2
name: shorten
from: sums
options: { most: 1 }
rules: |
  (binary power ?e 1) => ?e
  (binary power ?e 2) when {>= ?most 2} => (square ?e)
