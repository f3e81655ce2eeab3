;;; Syntax that is plain macros. Each definition in this folder starts a line of its own.

(define-syntax define-values
  (syntax-rules ()
    ((_ (name ...) producer) (%define-values (name ...) producer name ...))
    ((_ (name ... . rest) producer) (%define-values (name ... . rest) producer name ... rest))))

(define-syntax %define-values
  (syntax-rules ()
    ((_ formals producer name ...)
     (begin (define remaining (%apply-values (lambda formals (list #f name ...)) producer))
            (define name (begin (set! remaining (cdr remaining)) (car remaining)))
            ...))))

(define-syntax case-lambda
  (syntax-rules ()
    ((_ (formals body ...)) (lambda formals body ...))
    ((_ clause ...)
     (lambda arguments
       (let ((count (length arguments)))
         (%case-lambda arguments count clause ...))))))

(define-syntax %case-lambda
  (syntax-rules ()
    ((_ arguments count) (error "no clause of `case-lambda` takes these arguments:" arguments))
    ((_ arguments count ((name ...) body ...) more ...)
     (if (= count (%count name ...))
         (%take-apart arguments (name ...) () body ...)
         (%case-lambda arguments count more ...)))
    ((_ arguments count ((name ... . rest) body ...) more ...)
     (if (>= count (%count name ...))
         (%take-apart arguments (name ... . rest) () body ...)
         (%case-lambda arguments count more ...)))))

(define-syntax %count
  (syntax-rules ()
    ((_) 0)
    ((_ first more ...) (+ 1 (%count more ...)))))

(define-syntax %take-apart
  (syntax-rules ()
    ((_ remaining () bindings body ...) (let bindings body ...))
    ((_ remaining (name . more) (binding ...) body ...)
     (%take-apart (cdr remaining) more (binding ... (name (car remaining))) body ...))
    ((_ remaining rest (binding ...) body ...) (let (binding ... (rest remaining)) body ...))))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) body ...)
     (%parameterize (list (cons parameter value) ...) (lambda () body ...)))))

(define-syntax guard
  (syntax-rules ()
    ((_ (condition clause ...) body ...)
     (%guard (lambda () body ...)
             (lambda (condition decline) (%guard-clauses (decline) clause ...))))))

(define-syntax %guard-clauses
  (syntax-rules (else)
    ((_ otherwise clause ... (else result ...)) (cond clause ... (else result ...)))
    ((_ otherwise clause ...) (cond clause ... (else otherwise)))))

(define-syntax delay-force
  (syntax-rules ()
    ((_ expression) (%promise #f (lambda () expression)))))

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (delay-force (%promise #t expression)))))
