;;; SRFI 69. A table has an equivalence, a hash function, a size, and a vector of association lists.

(define %table-type (%record-type 'hash-table))

(define (hash object . bound)
  (%bounded (%hash object #t) bound))

(define (string-hash text . bound)
  (%bounded (%hash text #t) bound))

(define (string-ci-hash text . bound)
  (%bounded (%hash (string-foldcase text) #t) bound))

(define (hash-by-identity object . bound)
  (%bounded (%hash object #f) bound))

(define (%bounded code bound)
  (if (null? bound) code (modulo code (car bound))))

(define (make-hash-table . options)
  (let* ((same? (if (null? options) equal? (car options)))
         (code (cond ((and (pair? options) (pair? (cdr options))) (cadr options))
                     ((or (eq? same? eq?) (eq? same? eqv?)) hash-by-identity)
                     ((eq? same? string-ci=?) string-ci-hash)
                     (else hash))))
    (%record %table-type same? code 0 (make-vector 7 '()))))

(define (hash-table? object)
  (%record? object %table-type))

(define (hash-table-equivalence-function table)
  (%record-ref table %table-type 0))

(define (hash-table-hash-function table)
  (%record-ref table %table-type 1))

(define (hash-table-size table)
  (%record-ref table %table-type 2))

(define (%buckets table)
  (%record-ref table %table-type 3))

;; Programs differ on whether a hash function takes the bound.
(define (%bucket-index table key)
  (let ((code (%record-ref table %table-type 1))
        (bound (vector-length (%record-ref table %table-type 3))))
    (modulo (cond ((eq? code hash) (%hash key #t))
                  ((eq? code hash-by-identity) (%hash key #f))
                  ((< (%required code) 2) (code key))
                  (else (code key bound)))
            bound)))

(define (%entry table key index)
  (let ((same? (%record-ref table %table-type 0))
        (bucket (vector-ref (%record-ref table %table-type 3) index)))
    (cond ((eq? same? equal?) (%assoc key bucket))
          ((eq? same? eq?) (assq key bucket))
          (else (assoc key bucket same?)))))

(define (%find table key)
  (%entry table key (%bucket-index table key)))

(define (%add-entry! table entry index)
  (let ((buckets (%buckets table)))
    (vector-set! buckets index (cons entry (vector-ref buckets index)))))

(define (hash-table-ref table key . on-absence)
  (cond ((%find table key) => cdr)
        ((null? on-absence) (%raise-error "hash-table-ref: no such key:" key))
        (else ((car on-absence)))))

(define (hash-table-ref/default table key default)
  (let ((entry (%find table key)))
    (if entry (cdr entry) default)))

(define (hash-table-exists? table key)
  (pair? (%find table key)))

(define (hash-table-set! table key value)
  (let* ((index (%bucket-index table key))
         (entry (%entry table key index))
         (size (+ 1 (hash-table-size table))))
    (cond (entry (set-cdr! entry value))
          (else (%add-entry! table (cons key value) index)
                (%record-set! table %table-type size 2)
                (when (> size (vector-length (%buckets table)))
                  (%grow! table))))))

(define (%grow! table)
  (let ((old (%buckets table)))
    (%record-set! table %table-type (make-vector (+ 1 (* 2 (vector-length old))) '()) 3)
    (%fold-entries old
                   (lambda (entry _) (%add-entry! table entry (%bucket-index table (car entry))))
                   #f)))

(define (hash-table-delete! table key)
  (let* ((index (%bucket-index table key))
         (entry (%entry table key index)))
    (when entry
      (vector-set! (%buckets table) index
                   (let without ((bucket (vector-ref (%buckets table) index)))
                     (if (eq? (car bucket) entry)
                         (cdr bucket)
                         (cons (car bucket) (without (cdr bucket))))))
      (%record-set! table %table-type (- (hash-table-size table) 1) 2))))

(define (hash-table-update! table key update . on-absence)
  (hash-table-set! table key (update (apply hash-table-ref table key on-absence))))

(define (hash-table-update!/default table key update default)
  (hash-table-set! table key (update (hash-table-ref/default table key default))))

(define (%fold-entries buckets combine start)
  (do ((index 0 (+ index 1))
       (result start (do ((bucket (vector-ref buckets index) (cdr bucket))
                          (result result (combine (car bucket) result)))
                         ((null? bucket) result))))
      ((= index (vector-length buckets)) result)))

(define (hash-table-fold table combine start)
  (%fold-entries (%buckets table)
                 (lambda (entry result) (combine (car entry) (cdr entry) result))
                 start))

(define (hash-table-walk table visit)
  (void (hash-table-fold table (lambda (key value _) (visit key value)) #f)))

(define (hash-table-keys table)
  (hash-table-fold table (lambda (key value keys) (cons key keys)) '()))

(define (hash-table-values table)
  (hash-table-fold table (lambda (key value others) (cons value others)) '()))

(define (hash-table->alist table)
  (hash-table-fold table (lambda (key value entries) (cons (cons key value) entries)) '()))

(define (alist->hash-table entries . options)
  (let ((table (apply make-hash-table options)))
    (for-each (lambda (entry) (hash-table-set! table (car entry) (cdr entry))) (reverse entries))
    table))

(define (hash-table-merge! table other)
  (hash-table-walk other (lambda (key value) (hash-table-set! table key value)))
  table)

(define (hash-table-copy table . mutable?)
  (hash-table-merge! (make-hash-table (hash-table-equivalence-function table)
                                      (hash-table-hash-function table))
                     table))
