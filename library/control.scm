;;; Continuations, exceptions, parameters and promises.

(define (call-with-values producer consumer)
  (%apply-values consumer (producer)))

(define (call-with-current-continuation receiver)
  (%capture
    (lambda (frames)
      (let ((winders (%winders)) (handlers (%handlers)))
        (receiver
          (lambda results
            (unless (eq? winders (%winders)) (%wind-to winders))
            (%set-handlers! handlers)
            (%throw frames (if (and (pair? results) (null? (cdr results)))
                               (car results)
                               (apply values results)))))))))

(define (call/cc receiver)
  (call-with-current-continuation receiver))

;; A winder is #(before after handlers depth).
(define (dynamic-wind before thunk after)
  (before)
  (let ((outer (%winders)))
    (%set-winders! (cons (vector before after (%handlers) (+ 1 (%wind-depth outer))) outer))
    (let ((results (thunk)))
      (%set-winders! outer)
      (after)
      results)))

;; For instrumenting passes: `exit` calls the thunk, however it is reached.
(define (%at-exit thunk)
  (let ((outer (%winders)))
    (%set-winders! (cons (vector void thunk (%handlers) (+ 1 (%wind-depth outer))) outer))))

(define (%wind-depth winders)
  (if (null? winders) 0 (vector-ref (car winders) 3)))

(define (%wind-to target)
  (let ((here (%winders)))
    (cond ((eq? here target) #t)
          ((>= (%wind-depth here) (%wind-depth target))
           (%set-winders! (cdr here))
           (%set-handlers! (vector-ref (car here) 2))
           ((vector-ref (car here) 1))
           (%wind-to target))
          (else
           (%wind-to (cdr target))
           (%set-handlers! (vector-ref (car target) 2))
           ((vector-ref (car target) 0))
           (%set-winders! target)))))

(define (with-exception-handler handler thunk)
  (unless (procedure? handler)
    (%raise-error "with-exception-handler: expected a procedure, got" handler))
  (let ((outer (%handlers)))
    (%set-raise! raise)
    (%set-handlers! (cons handler outer))
    (let ((results (thunk)))
      (%set-handlers! outer)
      results)))

(define (raise-continuable condition)
  (let ((handlers (%handlers)))
    (when (null? handlers) (%abort condition))
    (%set-handlers! (cdr handlers))
    (let ((results ((car handlers) condition)))
      (%set-handlers! handlers)
      results)))

(define (raise condition)
  (let ((handlers (%handlers)))
    (when (null? handlers) (%abort condition))
    (%set-handlers! (cdr handlers))
    ((car handlers) condition)
    (%raise-error "a handler returned from `raise` of" condition)))

(define (error message . irritants)
  (raise (%error-object message irritants)))

(define (%raise-error message irritant)
  (raise (%error-object message (list irritant))))

;; The clauses run where the `guard` stands. If none applies, control goes back to the `raise`.
(define (%guard body clauses)
  ((call-with-current-continuation
     (lambda (leave)
       (with-exception-handler
         (lambda (condition)
           ((call-with-current-continuation
              (lambda (go-back)
                (leave
                  (lambda ()
                    (clauses condition
                             (lambda () (go-back (lambda () (raise-continuable condition)))))))))))
         (lambda ()
           (let ((results (body)))
             (lambda () results))))))))

(define %parameter-key (list 'parameter))

;; Given the key, a parameter hands out its converter and its setter. Any other value sets it.
(define (%open-parameter arguments convert set)
  (cond ((pair? (cdr arguments))
         (%raise-error "a parameter takes at most one argument, and got" arguments))
        ((eq? (car arguments) %parameter-key) (vector %parameter-key convert set))
        (else (set (convert (car arguments))))))

(define (make-parameter value . converter)
  (let* ((convert (if (null? converter) values (car converter)))
         (current (convert value)))
    (lambda arguments
      (if (null? arguments)
          current
          (%open-parameter arguments convert (lambda (new) (set! current new)))))))

(define (%parameterize bindings body)
  (define (swapper binding)
    (let* ((parameter (car binding))
           (parts (and (procedure? parameter) (parameter %parameter-key))))
      (unless (and (vector? parts) (eq? (vector-ref parts 0) %parameter-key))
        (%raise-error "parameterize: expected a parameter, got" parameter))
      (let ((other ((vector-ref parts 1) (cdr binding))))
        (lambda ()
          (let ((current (parameter)))
            ((vector-ref parts 2) other)
            (set! other current))))))
  (define (swap-all swappers)
    (lambda () (for-each (lambda (swap) (swap)) swappers)))
  (let ((swappers (map swapper bindings)))
    (dynamic-wind (swap-all swappers) body (swap-all (reverse swappers)))))

(define %promise-type (%record-type 'promise))

;; The state is a pair that promises of one chain come to share, so a chain takes no space.
(define (%promise done? content)
  (%record %promise-type (cons done? content)))

(define (promise? object)
  (%record? object %promise-type))

(define (make-promise object)
  (if (promise? object) object (%promise #t object)))

(define (force promise)
  (define (state promise) (%record-ref promise %promise-type 0))
  (let again ()
    (cond ((not (promise? promise)) promise)
          ((car (state promise)) (cdr (state promise)))
          (else
           (let* ((next ((cdr (state promise))))
                  (shared (state promise)))
             (unless (car shared)
               (set-car! shared (car (state next)))
               (set-cdr! shared (cdr (state next)))
               (%record-set! next %promise-type shared 0))
             (again))))))

;; Application in a curried language: too few arguments wait for more, and extra ones go to the result.
(define (%curried procedure . arguments)
  (let ((required (%required procedure)) (given (length arguments)))
    (cond ((or (= required given) (= required 0)) (apply procedure arguments))
          ((< given required) (lambda more (apply %curried procedure (append arguments more))))
          (else
           (let ((first (reverse (list-tail (reverse arguments) (- given required)))))
             (apply %curried (apply procedure first) (list-tail arguments required)))))))
