format: 1
name: copy
from: hoisted
command: { run: [cat], exchange: json, seconds: 30 }
