//! The pieces that generated Scheme is made of.
//!
//! After a `$`, the letters `I`, `N`, `B`, `P`, `L`, `V`, `A` and `F` stand for an expression of the
//! type that starts so (`F` is a procedure), `T` for one of the type being made, and `E` for an effect.
//! The names here are none that such an expression could use or assign.

use super::Type::{self, *};

pub(super) const EDGE_INTEGERS: [&str; 7] = [
    "-1",
    "-7",
    "255",
    "536870912",
    "2305843009213693951",
    "-2305843009213693952",
    "18446744073709551616",
];
pub(super) const OTHER_NUMBERS: [&str; 11] =
    ["0.5", "-0.0", "0.0", "0.1", "-2.5", "1e-20", "1/2", "2.0", "1e40", "+inf.0", "+nan.0"];

/// For each type, ways to compute one.
pub(super) const OPERATIONS: [(Type, &[&str]); 6] = [
    (
        Integer,
        &[
            "(+ $I $I)",
            "(- $I $I)",
            "(* $I $I)",
            "(+ $I 1)",
            "(- $I 1)",
            "(* $I 2)",
            "(- $I)",
            "(+ $I $I $I)",
            "(- $I $I $I)",
            "(quotient $I 3)",
            "(modulo $I 5)",
            "(remainder $I -4)",
            "(abs $I)",
            "(max $I $I)",
            "(car $P)",
            "(length $L)",
            "(vector-ref $V 0)",
            "(vector-ref $V 1)",
            "(apply + $L)",
            "(let-values (((high low) (values $I $I))) (- high low))",
            "($F $I)",
            "(call-with-values (lambda () (values $I $I)) -)",
        ],
    ),
    (
        Number,
        &[
            "(+ $N $N)",
            "(- $N $N)",
            "(* $N $N)",
            "(/ $N 2)",
            "(- $N)",
            "(inexact $I)",
            "(* 1 $N)",
            "(+ $N 0)",
        ],
    ),
    (
        Boolean,
        &[
            "(< $N $N)",
            "(> $I $I)",
            "(<= $N $N)",
            "(>= $N $N)",
            "(= $N $N)",
            "(< $I 2)",
            "(= $I 0)",
            "(zero? $N)",
            "(not $A)",
            "(null? $L)",
            "(null? $A)",
            "(pair? $A)",
            "(eqv? $A $I)",
            "(equal? $L $L)",
            "(eq? $B $B)",
            "(even? $I)",
            "(and $B $B)",
            "(or $B $B)",
        ],
    ),
    (
        Pair,
        &[
            "(cons $I $L)",
            "(list $I $I)",
            "(list $I $I $I)",
            "(map $F $P)",
            "(reverse $P)",
            "`(,$I ,@$L)",
        ],
    ),
    (
        List,
        &[
            "(cdr $P)",
            "(append $L $L)",
            "(map $F $L)",
            "((lambda rest rest) $I $I)",
            "((lambda (first . rest) rest) $I $I)",
        ],
    ),
    (
        Any,
        &[
            "(or $A $A)",
            "(and $A $A)",
            "(or $B $A $A)",
            "(memv $I $L)",
            "(cons $A $A)",
            "(vector $A)",
        ],
    ),
];

/// Forms that give a value of any type. The later ones reach the corners of the back end.
pub(super) const CONTROL: &[&str] = &[
    "(if $A $T $T)",
    "(let ((kept $T)) $E $E kept)",
    "(cond ($B $T) ($A => (lambda (found) $T)) (else $T))",
    "(case $I ((0 2) $T) ((1) $T) (else $T))",
    "(guard (problem (#t $T)) $E (if $B (raise 1) $T))",
    "(call/cc (lambda (leave) (if $B (leave $T) $E) $T))",
    "(dynamic-wind (lambda () $E) (lambda () $T) (lambda () $E))",
    "(let ((back #f) (again? #t)) $E (call/cc (lambda (here) (set! back here))) $E (if again? (begin (set! again? #f) (back 0)) $T))",
    "(((car (list (lambda (p q r s u) (lambda () (write (list p q r s u)) $T)))) 11 12 13 14 $I))",
    "((car ((car (list (lambda (p q) (define (ping n) (write q) (if n (pong #f) p)) (define (pong n) (write q) (ping n)) (list ping pong)))) $T $I)) #t)",
    "((car (list (lambda (p q r s u w) (write (list w u s r q)) p))) $T 11 12 $I 14 15)",
    "(let swap ((n 2) (p 11) (q 12) (r $I)) (write (list p q r)) (if (= n 0) $T (swap (- n 1) q r p)))",
];

/// `ROUNDS` is a small number, and the other capitals are two variables and their first values.
pub(super) const LOOPS: &[&str] = &[
    "(let next ((n ROUNDS) (OTHER FIRST) (RESULT START)) (if (= n 0) RESULT (next (- n 1) $I $T)))",
    "(let next ((RESULT START) (n ROUNDS) (OTHER FIRST)) (if (> n 0) (begin $E (next $T (- n 1) n)) $T))",
    "(do ((n ROUNDS (- n 1)) (OTHER FIRST $I) (RESULT START $T)) ((zero? n) RESULT) $E)",
    "(let deeper ((n ROUNDS) (OTHER FIRST) (RESULT START)) (if (= n 0) RESULT (let ((RESULT (deeper (- n 1) $I RESULT))) $T)))",
    "(let ((OTHER FIRST) (RESULT START)) (letrec ((ping (lambda (n OTHER) (if (= n 0) $T (pong n $T)))) (pong (lambda (n RESULT) (ping (- n 1) $I)))) (ping ROUNDS OTHER)))",
    "(do ((n ROUNDS (- n 1)) (RESULT START) (OTHER FIRST $I) (kept '() (cons (lambda () $I) kept))) ((= n 0) (for-each (lambda (get) (write (get))) kept) RESULT))",
];

/// Ways to call `NEXT` on `OPERANDS` as a tail call.
pub(super) const TAIL_CALLS: &[&str] = &[
    "(NEXT OPERANDS)",
    "(NEXT OPERANDS)",
    "((car (list NEXT)) OPERANDS)",
    "(apply NEXT (list OPERANDS))",
    "(call-with-values (lambda () (values OPERANDS)) NEXT)",
];

/// In each, `@` is in tail position.
pub(super) const TAIL_PLACES: &[&str] = &[
    "(if (odd? left) @ @)",
    "(if (not (pair? left)) @ #f)",
    "(if (pair? left) #t @)",
    "(and left @)",
    "(or (pair? left) @)",
    "(when left @)",
    "(unless (pair? left) @)",
    "(cond ((pair? left) 1) (left => (lambda (found) @)))",
    "(case left ((-1) 1) (else @))",
    "(let ((kept (list left))) @)",
    "(let* ((first left) (second first)) @)",
    "((lambda (kept) @) left)",
    "(let ((later (lambda () @))) (later))",
    "(do ((once #t #f)) ((not once) @))",
    "(call/cc (lambda (leave) @))",
];
