;;; SRFI 1, apart from what R7RS has too. Lists are gone through from left to right.
;;; A linear-update procedure reuses its argument's pairs where programs commonly count on that.

;; The result of a walk that has left the pairs, unless the list was dotted.
(define-syntax %at-end
  (syntax-rules ()
    ((_ caller end result) (if (null? end) result (%improper 'caller end)))))

(define (%equivalence optional)
  (if (null? optional) equal? (car optional)))

(define (%check-count caller count)
  (unless (and (exact-integer? count) (>= count 0))
    (%raise-error (string-append caller ": expected a count, got") count)))

;;; Constructors

(define (xcons tail head)
  (cons head tail))

(define (cons* item . more)
  (let next ((item item) (more more))
    (if (null? more) item (cons item (next (car more) (cdr more))))))

(define (list-tabulate count procedure)
  (%check-count "list-tabulate" count)
  (let next ((index 0) (results '()))
    (if (= index count)
        (reverse results)
        (next (+ index 1) (cons (procedure index) results)))))

(define (circular-list . items)
  (unless (null? items) (set-cdr! (last-pair items) items))
  items)

(define (iota count . options)
  (%check-count "iota" count)
  (let ((start (if (pair? options) (car options) 0))
        (step (if (and (pair? options) (pair? (cdr options))) (cadr options) 1)))
    (let next ((index (- count 1)) (results '()))
      (cond ((< index 0) results)
            ((= index 0) (cons start results))
            (else (next (- index 1) (cons (+ start (* index step)) results)))))))

;;; Predicates

(define (proper-list? object)
  (list? object))

(define (circular-list? object)
  (let race ((slow object) (fast object))
    (and (pair? fast)
         (pair? (cdr fast))
         (or (eq? (cdr slow) (cddr fast)) (race (cdr slow) (cddr fast))))))

(define (dotted-list? object)
  (not (or (list? object) (circular-list? object))))

(define (not-pair? object)
  (not (pair? object)))

(define (null-list? items)
  (if (pair? items) #f (%at-end null-list? items #t)))

(define (list= same? . lists)
  (%each-with-next? (lambda (left right)
                      (and (= (length left) (length right)) (every same? left right)))
                    lists))

(define (%each-with-next? related? lists)
  (or (null? lists)
      (and (every (lambda (left right) (or (eq? left right) (related? left right)))
                  lists
                  (cdr lists))
           #t)))

;;; Selectors

(define (first items) (car items))
(define (second items) (cadr items))
(define (third items) (caddr items))
(define (fourth items) (cadddr items))
(define (fifth items) (list-ref items 4))
(define (sixth items) (list-ref items 5))
(define (seventh items) (list-ref items 6))
(define (eighth items) (list-ref items 7))
(define (ninth items) (list-ref items 8))
(define (tenth items) (list-ref items 9))

(define (car+cdr pair)
  (values (car pair) (cdr pair)))

(define (take items count)
  (%check-count "take" count)
  (let next ((rest items) (wanted count))
    (cond ((= wanted 0) '())
          ((pair? rest) (cons (car rest) (next (cdr rest) (- wanted 1))))
          (else (error "take: the list is shorter than" count)))))

(define (drop items count)
  (%check-count "drop" count)
  (let next ((rest items) (unwanted count))
    (cond ((= unwanted 0) rest)
          ((pair? rest) (next (cdr rest) (- unwanted 1)))
          (else (error "drop: the list is shorter than" count)))))

;; The number of pairs before the last `count`.
(define (%count-before caller items count)
  (%check-count caller count)
  (let next ((rest items) (pairs 0))
    (cond ((pair? rest) (next (cdr rest) (+ pairs 1)))
          ((>= pairs count) (- pairs count))
          (else (error (string-append caller ": the list is shorter than") count)))))

(define (take-right items count)
  (list-tail items (%count-before "take-right" items count)))

(define (drop-right items count)
  (take items (%count-before "drop-right" items count)))

(define (take! items count)
  (%check-count "take!" count)
  (if (= count 0)
      '()
      (begin (set-cdr! (drop items (- count 1)) '()) items)))

(define (drop-right! items count)
  (take! items (%count-before "drop-right!" items count)))

(define (split-at items count)
  (values (take items count) (drop items count)))

(define (split-at! items count)
  (let ((rest (drop items count)))
    (values (take! items count) rest)))

(define (last items)
  (unless (pair? items) (%raise-error "last: expected a pair, got" items))
  (car (last-pair items)))

(define (last-pair items)
  (unless (pair? items) (%raise-error "last-pair: expected a pair, got" items))
  (let next ((pair items))
    (if (pair? (cdr pair)) (next (cdr pair)) pair)))

;;; Length, joining, reversing and zipping

(define (length+ items)
  (and (not (circular-list? items)) (length items)))

(define (append! . lists)
  (concatenate! lists))

(define (concatenate lists)
  (reduce-right append '() lists))

(define (concatenate! lists)
  (reduce-right (lambda (front back)
                  (if (null? front) back (begin (set-cdr! (last-pair front) back) front)))
                '()
                lists))

(define (reverse! items)
  (append-reverse! items '()))

(define (append-reverse items tail)
  (if (pair? items)
      (append-reverse (cdr items) (cons (car items) tail))
      (%at-end append-reverse items tail)))

(define (append-reverse! items tail)
  (if (pair? items)
      (let ((rest (cdr items)))
        (set-cdr! items tail)
        (append-reverse! rest items))
      (%at-end append-reverse! items tail)))

(define (zip items . others)
  (%map-lists list (cons items others)))

(define (unzip1 rows)
  (map car rows))

(define (unzip2 rows)
  (values (map car rows) (map cadr rows)))

(define (unzip3 rows)
  (values (map car rows) (map cadr rows) (map caddr rows)))

(define (unzip4 rows)
  (values (map car rows) (map cadr rows) (map caddr rows) (map cadddr rows)))

(define (unzip5 rows)
  (values (map car rows) (map cadr rows) (map caddr rows) (map cadddr rows) (map fifth rows)))

(define (count passes? items . others)
  (if (null? others)
      (let next ((items items) (total 0))
        (if (pair? items)
            (next (cdr items) (if (passes? (car items)) (+ total 1) total))
            (%at-end count items total)))
      (count (%spreading passes?) (apply zip items others))))

;; A procedure of several lists' elements, as one of the rows that `zip` makes of them.
(define (%spreading procedure)
  (lambda (row) (apply procedure row)))

;;; Folding, unfolding and mapping

(define (fold combine state items . others)
  (if (null? others)
      (let next ((items items) (state state))
        (if (pair? items)
            (next (cdr items) (combine (car items) state))
            (%at-end fold items state)))
      (let next ((lists (cons items others)) (state state))
        (if (%all-pairs? lists)
            (next (%cdrs lists) (apply combine (append (%cars lists) (list state))))
            state))))

(define (fold-right combine state items . others)
  (if (null? others)
      (let next ((items items))
        (if (pair? items)
            (combine (car items) (next (cdr items)))
            (%at-end fold-right items state)))
      (fold-right (lambda (row state) (apply combine (append row (list state))))
                  state
                  (apply zip items others))))

;; The tails are taken first, since `combine` may change them.
(define (pair-fold combine state items . others)
  (let next ((lists (cons items others)) (state state))
    (if (%all-pairs? lists)
        (let ((tails (%cdrs lists)))
          (next tails (apply combine (append lists (list state)))))
        state)))

(define (pair-fold-right combine state items . others)
  (let next ((lists (cons items others)))
    (if (%all-pairs? lists)
        (apply combine (append lists (list (next (%cdrs lists)))))
        state)))

(define (reduce combine identity items)
  (if (pair? items)
      (fold combine (car items) (cdr items))
      (%at-end reduce items identity)))

(define (reduce-right combine identity items)
  (reduce combine identity (reverse items)))

(define (unfold stop? element successor seed . make-tail)
  (let next ((seed seed))
    (cond ((not (stop? seed)) (cons (element seed) (next (successor seed))))
          ((null? make-tail) '())
          (else ((car make-tail) seed)))))

(define (unfold-right stop? element successor seed . tail)
  (let next ((seed seed) (results (if (null? tail) '() (car tail))))
    (if (stop? seed)
        results
        (let ((results (cons (element seed) results)))
          (next (successor seed) results)))))

(define (append-map procedure items . others)
  (concatenate (apply map procedure items others)))

(define (append-map! procedure items . others)
  (concatenate! (apply map procedure items others)))

(define (map! procedure items . others)
  (apply pair-for-each
         (lambda pairs (set-car! (car pairs) (apply procedure (%cars pairs))))
         items
         others)
  items)

(define (map-in-order procedure items . others)
  (apply map procedure items others))

(define (pair-for-each procedure items . others)
  (let next ((lists (cons items others)))
    (when (%all-pairs? lists)
      (let ((tails (%cdrs lists)))
        (apply procedure lists)
        (next tails)))))

(define (filter-map procedure items . others)
  (filter values (apply map procedure items others)))

;;; Filtering and deleting

(define (filter keep? items)
  (let next ((items items))
    (cond ((not (pair? items)) (%at-end filter items '()))
          ((keep? (car items)) (cons (car items) (next (cdr items))))
          (else (next (cdr items))))))

(define (filter! keep? items)
  (let ((anchor (cons #f items)))
    (let next ((kept anchor))
      (let ((rest (cdr kept)))
        (cond ((not (pair? rest)) (%at-end filter! rest (cdr anchor)))
              ((keep? (car rest)) (next rest))
              (else (set-cdr! kept (cdr rest)) (next kept)))))))

(define (remove drop? items)
  (filter (lambda (item) (not (drop? item))) items))

(define (remove! drop? items)
  (filter! (lambda (item) (not (drop? item))) items))

(define (partition passes? items)
  (let next ((items items) (passed '()) (failed '()))
    (cond ((not (pair? items)) (%at-end partition items (values (reverse passed) (reverse failed))))
          ((passes? (car items)) (next (cdr items) (cons (car items) passed) failed))
          (else (next (cdr items) passed (cons (car items) failed))))))

(define (partition! passes? items)
  (partition passes? items))

(define (delete unwanted items . optional)
  (let ((same? (%equivalence optional)))
    (remove (lambda (item) (same? unwanted item)) items)))

(define (delete! unwanted items . optional)
  (let ((same? (%equivalence optional)))
    (remove! (lambda (item) (same? unwanted item)) items)))

(define (delete-duplicates items . optional)
  (let ((same? (%equivalence optional)))
    (reverse (fold (lambda (item kept) (%adjoin same? kept item)) '() items))))

(define (delete-duplicates! items . optional)
  (delete-duplicates items (%equivalence optional)))

;;; Searching

(define (find passes? items)
  (let ((tail (find-tail passes? items)))
    (and tail (car tail))))

(define (find-tail passes? items)
  (cond ((not (pair? items)) (%at-end find-tail items #f))
        ((passes? (car items)) items)
        (else (find-tail passes? (cdr items)))))

(define (take-while passes? items)
  (cond ((not (pair? items)) (%at-end take-while items '()))
        ((passes? (car items)) (cons (car items) (take-while passes? (cdr items))))
        (else '())))

(define (take-while! passes? items)
  (take! items (length (take-while passes? items))))

(define (drop-while passes? items)
  (cond ((not (pair? items)) (%at-end drop-while items '()))
        ((passes? (car items)) (drop-while passes? (cdr items)))
        (else items)))

(define (span passes? items)
  (let ((front (take-while passes? items)))
    (values front (list-tail items (length front)))))

(define (span! passes? items)
  (split-at! items (length (take-while passes? items))))

(define (break stop? items)
  (span (lambda (item) (not (stop? item))) items))

(define (break! stop? items)
  (span! (lambda (item) (not (stop? item))) items))

;; In `any` and `every`, the call on the last elements is a tail call.
(define (any passes? items . others)
  (if (null? others)
      (let next ((items items))
        (cond ((not (pair? items)) (%at-end any items #f))
              ((null? (cdr items)) (passes? (car items)))
              (else (or (passes? (car items)) (next (cdr items))))))
      (let next ((lists (cons items others)))
        (cond ((not (%all-pairs? lists)) #f)
              ((%has-last? lists) (apply passes? (%cars lists)))
              (else (or (apply passes? (%cars lists)) (next (%cdrs lists))))))))

(define (every passes? items . others)
  (if (null? others)
      (let next ((items items))
        (cond ((not (pair? items)) (%at-end every items #t))
              ((null? (cdr items)) (passes? (car items)))
              (else (and (passes? (car items)) (next (cdr items))))))
      (let next ((lists (cons items others)))
        (cond ((not (%all-pairs? lists)) #t)
              ((%has-last? lists) (apply passes? (%cars lists)))
              (else (and (apply passes? (%cars lists)) (next (%cdrs lists))))))))

(define (%has-last? lists)
  (and (pair? lists) (or (null? (cdar lists)) (%has-last? (cdr lists)))))

(define (list-index passes? items . others)
  (if (null? others)
      (let next ((items items) (index 0))
        (cond ((not (pair? items)) (%at-end list-index items #f))
              ((passes? (car items)) index)
              (else (next (cdr items) (+ index 1)))))
      (let next ((lists (cons items others)) (index 0))
        (cond ((not (%all-pairs? lists)) #f)
              ((apply passes? (%cars lists)) index)
              (else (next (%cdrs lists) (+ index 1)))))))

;;; Association lists

(define (alist-cons key datum entries)
  (cons (cons key datum) entries))

(define (alist-copy entries)
  (map (lambda (entry) (if (pair? entry) (cons (car entry) (cdr entry)) entry)) entries))

(define (alist-delete key entries . optional)
  (let ((same? (%equivalence optional)))
    (remove (lambda (entry) (same? key (car entry))) entries)))

(define (alist-delete! key entries . optional)
  (let ((same? (%equivalence optional)))
    (remove! (lambda (entry) (same? key (car entry))) entries)))

;;; Lists as sets. The first argument of `same?` always comes from the earlier list.

(define (%subset? same? left right)
  (every (lambda (item) (member item right same?)) left))

(define (%flipped same?)
  (lambda (right left) (same? left right)))

(define (%adjoin same? items new)
  (if (find-tail (lambda (item) (same? item new)) items) items (cons new items)))

(define (%in-any? same? lists)
  (lambda (item) (any (lambda (items) (member item items same?)) lists)))

(define (lset<= same? . lists)
  (%each-with-next? (lambda (left right) (%subset? same? left right)) lists))

(define (lset= same? . lists)
  (%each-with-next? (lambda (left right)
                      (and (%subset? same? left right) (%subset? (%flipped same?) right left)))
                    lists))

(define (lset-adjoin same? items . new)
  (fold (lambda (item items) (%adjoin same? items item)) items new))

(define (lset-union same? . lists)
  (reduce (lambda (right left)
            (if (or (null? left) (eq? left right)) right (apply lset-adjoin same? left right)))
          '()
          lists))

(define (lset-intersection same? items . others)
  (filter (lambda (item) (every (lambda (other) (member item other same?)) others)) items))

(define (lset-difference same? items . others)
  (remove (%in-any? same? others) items))

(define (lset-xor same? . lists)
  (reduce (lambda (right left)
            (append-reverse (lset-difference same? left right)
                            (lset-difference (%flipped same?) right left)))
          '()
          lists))

(define (lset-diff+intersection same? items . others)
  (let-values (((shared own) (partition (%in-any? same? others) items)))
    (values own shared)))

(define (lset-union! same? . lists)
  (apply lset-union same? lists))

(define (lset-intersection! same? items . others)
  (apply lset-intersection same? items others))

(define (lset-difference! same? items . others)
  (apply lset-difference same? items others))

(define (lset-xor! same? . lists)
  (apply lset-xor same? lists))

(define (lset-diff+intersection! same? items . others)
  (apply lset-diff+intersection same? items others))
