;; An evaluator for a small Scheme. It analyses each expression once, into a closure.

(define (lookup name env)
  (or (assq name env) (error "unbound variable" name)))

(define (analyse expression)
  (cond ((symbol? expression) (lambda (env) (cdr (lookup expression env))))
        ((not (pair? expression)) (lambda (env) expression))
        (else
         (let ((parts (cdr expression)))
           (case (car expression)
             ((quote) (lambda (env) (car parts)))
             ((if) (apply analyse-if (map analyse parts)))
             ((lambda) (analyse-lambda (car parts) (map analyse (cdr parts))))
             ((set!) (let ((value (analyse (cadr parts))))
                       (lambda (env) (set-cdr! (lookup (car parts) env) (value env)))))
             ((let) (analyse `((lambda ,(map car (car parts)) ,@(cdr parts))
                               ,@(map cadr (car parts)))))
             (else (analyse-call (map analyse expression))))))))

(define (analyse-if test then otherwise)
  (lambda (env) (if (test env) (then env) (otherwise env))))

(define (analyse-lambda names body)
  (lambda (env)
    (lambda arguments
      (let run ((body body) (env (append (map cons names arguments) env)))
        (if (null? (cdr body))
            ((car body) env)
            (begin ((car body) env) (run (cdr body) env)))))))

(define (analyse-call parts)
  (lambda (env)
    (let ((values (map (lambda (part) (part env)) parts)))
      (apply (car values) (cdr values)))))

(define (evaluate expression)
  ((analyse expression) (map cons '(+ - * < list) (list + - * < list))))

(write (evaluate '(let ((factorial #f) (calls 0))
                    (set! factorial
                          (lambda (n)
                            (set! calls (+ calls 1))
                            (if (< n 2) 1 (* n (factorial (- n 1))))))
                    (let ((result (factorial 25)))
                      (list 'factorial result calls)))))
(newline)
