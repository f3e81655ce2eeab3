(define-library (shapes square)
  (export (rename area square-area) counted calls)
  (import (scheme base))
  (include "square-body.inc"))
