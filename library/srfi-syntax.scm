;;; The macros of SRFIs 2, 8 and 26.

(define-syntax and-let*
  (syntax-rules ()
    ((_ ()) #t)
    ((_ () . body) (let () . body))
    ((_ ((name value))) (let ((name value)) name))
    ((_ ((test))) test)
    ((_ ((name value) . more) . body) (let ((name value)) (and name (and-let* more . body))))
    ((_ ((test) . more) . body) (and test (and-let* more . body)))
    ((_ ((part ...) . more) . body)
     (syntax-error "expected `(name value)`, `(test)` or a name in `and-let*`, got" (part ...)))
    ((_ (name . more) . body) (and-let* ((name) . more) . body))))

(define-syntax receive
  (syntax-rules ()
    ((_ formals producer . body) (let-values ((formals producer)) . body))))

(define-syntax cut
  (syntax-rules ()
    ((_ operator operand ...) (%cut () () (operator operand ...)))))

;; It takes the parameters so far, the call so far, and the parts that remain.
(define-syntax %cut
  (syntax-rules (<> <...>)
    ((_ names call ()) (lambda names call))
    ((_ (name ...) (operator operand ...) (<...>))
     (lambda (name ... . rest) (apply operator operand ... rest)))
    ((_ names call (<...> . more)) (syntax-error "`<...>` can stand only as the last operand"))
    ((_ (name ...) (part ...) (<> . more)) (%cut (name ... slot) (part ... slot) more))
    ((_ names (part ...) (expression . more)) (%cut names (part ... expression) more))))

(define-syntax cute
  (syntax-rules ()
    ((_ operator operand ...) (%cute () (operator operand ...)))))

(define-syntax %cute
  (syntax-rules (<> <...>)
    ((_ parts ()) (cut . parts))
    ((_ (part ...) (<> . more)) (%cute (part ... <>) more))
    ((_ (part ...) (<...> . more)) (%cute (part ... <...>) more))
    ((_ (part ...) (expression . more)) (let ((value expression)) (%cute (part ... value) more)))))
