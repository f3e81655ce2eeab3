;;; Ports, `eval` and `exit`.

(define (current-input-port . arguments)
  (if (null? arguments) (%input) (%open-parameter arguments values %set-input!)))

(define (current-output-port . arguments)
  (if (null? arguments) (%output) (%open-parameter arguments values %set-output!)))

(define (current-error-port . arguments)
  (if (null? arguments) (%errors) (%open-parameter arguments values %set-errors!)))

(define (call-with-port port procedure)
  (let ((results (procedure port)))
    (close-port port)
    results))

(define (call-with-input-file name procedure)
  (call-with-port (open-input-file name) procedure))

(define (call-with-output-file name procedure)
  (call-with-port (open-output-file name) procedure))

(define (call-with-output-string procedure)
  (let ((port (open-output-string)))
    (procedure port)
    (get-output-string port)))

(define (with-input-from-file name thunk)
  (call-with-input-file name
    (lambda (port) (parameterize ((current-input-port port)) (thunk)))))

(define (with-output-to-file name thunk)
  (call-with-output-file name
    (lambda (port) (parameterize ((current-output-port port)) (thunk)))))

(define (exit . status)
  (%wind-to '())
  (apply emergency-exit status))

;; An environment is the `import` form that makes it.
(define (environment . libraries)
  (let ((imports (cons 'import libraries)))
    (eval #t imports)
    imports))

(define (interaction-environment)
  'interaction-environment)

(define (scheme-report-environment . version)
  '(import (scheme r5rs)))

(define (null-environment . version)
  '(import (only (scheme r5rs) and begin case cond define define-syntax delay do if lambda let let*
                 let-syntax letrec letrec-syntax or quasiquote quote set! syntax-rules)))

(define (eval expression . environment)
  (%run (%compile expression (if (null? environment) (interaction-environment) (car environment)))))

(define (%run modules)
  (if (null? (cdr modules))
      ((car modules))
      (begin ((car modules)) (%run (cdr modules)))))

;; Opening the file first makes a missing one a file error.
(define (load name . environment)
  (close-port (open-input-file name))
  (apply eval (list 'include name) environment))
