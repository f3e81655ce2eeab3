//! Surrounds an instance of a rule's left side with what shows a wrong rewrite of it.
//!
//! The holes of the instance print, assign, mutate, escape, are re-entered, and leave closures
//! behind. Afterwards the program prints the value, the variables, and which objects are the same.

use super::plant::plant;
use super::{DATA, Type, Writer};
use crate::rules::Rule;

/// Two of one of these are equal, and yet `eq?` or `eqv?` may tell them apart.
const TWINS: [&str; 5] = ["18446744073709551616", "1e40", "1/2", "(string #\\c)", "(list 1)"];
/// No pass can know these values, since they are the arguments of a procedure taken from a list.
const OBJECTS: [(&str, Type, &str); 4] = [
    ("f", Type::Procedure(1), "(lambda (n) (display 0) n)"),
    ("pair", Type::Pair, "(list 1 2)"),
    ("cells", Type::Vector, "(vector 3 4)"),
    ("text", Type::Text, "(string #\\d #\\e)"),
];

/// What the holes of one instance may do. Each stage allows only some, or nothing would finish.
pub(super) struct Stage {
    /// A global that holds an integer, and one that holds a procedure.
    pub globals: [String; 2],
    /// A local that holds an integer.
    pub local: String,
    pub twin: Option<&'static str>,
    pub may_escape: bool,
    pub may_resume: bool,
}

impl Writer {
    /// The top-level forms for one instance. `others` may be planted inside it.
    pub(super) fn stage(&mut self, index: usize, rule: &Rule, others: &[&Rule]) -> Option<String> {
        let types = [Type::Integer, self.pick(&[Type::Integer, Type::Number]), self.pick(&DATA)];
        let mut variables =
            OBJECTS.map(|(name, kind, value)| (name.into(), kind, value.into())).to_vec();
        for (name, kind) in self.names(3).into_iter().zip(types) {
            variables.push((name, kind, self.literal(kind)));
        }
        let mut stage = Stage {
            globals: [format!("h{index}"), format!("k{index}")],
            local: variables[OBJECTS.len()].0.clone(),
            twin: self.chance(3).then(|| self.pick(&TWINS)),
            may_escape: self.chance(4),
            may_resume: self.chance(5),
        };
        let scope =
            variables.iter().map(|(name, kind, _): &(String, _, String)| (name.clone(), *kind));
        let instance =
            self.under(scope, |this| plant(this, &mut stage, rule, others, Type::Any))?;
        let (names, values): (Vec<_>, Vec<_>) =
            variables.into_iter().map(|it| (it.0, it.2)).unzip();
        let [number, procedure] = &stage.globals;
        let mut changes = format!(
            "(set-car! pair (+ (car pair) 1)) (vector-set! cells 0 (+ (vector-ref cells 0) 1)) \
             (string-set! text 0 #\\z) (set! {number} (+ {number} 1)) (set! {procedure} -)"
        );
        // Once a variable is assigned, later passes see a box and no variable.
        if self.chance(2) {
            let locals = &names[OBJECTS.len()..][..2];
            changes.extend(locals.iter().map(|name| format!(" (set! {name} (+ {name} 1))")));
            changes += " (set! f -)";
        }
        let body = self.observe(&stage, &instance);
        let write = if self.shuns_constants { "write-shared" } else { "write" };
        let (all, shown, values) = (names.join(" "), names[1..].join(" "), values.join(" "));
        Some(format!(
            "(define {number} 5)\n(define ({procedure} . all) (write all) 6)\n\
             ((car (list (lambda ({all}) \
               (let ((disturb (let ((pair pair) (cells cells) (text text)) (lambda () {changes}))) \
                     (readers '()) (rounds 0) (resume #f) (results '())) \
                 {body} (disturb) \
                 ({write} (list results (map (lambda (read) (read)) readers) {number} {shown})))))) \
               {values})\n(newline)"
        ))
    }

    /// Puts the instance where its value, its truth or only its effects matter.
    fn observe(&mut self, stage: &Stage, instance: &str) -> String {
        let context = self.pick(&[
            "@",
            "@",
            "@",
            "(if @ 1 2)",
            "(if (or @ (pair? readers)) 1 2)",
            "(begin @ 0)",
            "(let ((twice (lambda () @))) (list (twice) (twice)))",
        ]);
        let mut value = context.replace('@', instance);
        if stage.may_escape {
            value = format!("(call/cc (lambda (escape) {value}))");
        }
        let again = if stage.may_resume {
            " (if (and resume (null? (cdr results))) (resume #f))"
        } else {
            ""
        };
        format!("(let ((result {value})) (set! results (cons result results))){again}")
    }

    /// An expression for a hole.
    pub(super) fn hole(&mut self, stage: &Stage, kind: Type) -> String {
        self.changeable(|this| this.any_hole(stage, kind))
    }

    fn any_hole(&mut self, stage: &Stage, kind: Type) -> String {
        let newest =
            self.visible(|kind| kind == Type::Integer).pop().map_or(stage.local.clone(), |it| it.0);
        let is_numeric = matches!(kind, Type::Integer | Type::Number | Type::Any);
        let effect = match (self.random.usize(0..20), kind) {
            (_, Type::Procedure(arity)) if self.chance(2) => {
                let names = self.names(arity);
                let scope = names.iter().map(|name| (name.clone(), Type::Integer));
                let body = self.under(scope, |this| this.hole(stage, Type::Integer));
                return format!("(lambda ({}) {body})", names.join(" "));
            }
            (3, _) if is_numeric => {
                return format!("(begin (set! {newest} (+ {newest} 1)) {newest})");
            }
            (1, _) if is_numeric => return format!("(+ {newest} {newest})"),
            (2, _) if is_numeric => return format!("(begin (disturb) {newest})"),
            (0..6, _) => return self.value(stage, kind),
            (6..9, _) => return self.expr(kind, 2),
            (9..13, _) if stage.may_resume => {
                let (first, second) = (self.value(stage, kind), self.value(stage, kind));
                return format!(
                    "(if (call/cc (lambda (here) (set! resume here) #t)) {first} {second})"
                );
            }
            (9..13, _) if stage.may_escape => "(escape 0)".into(),
            (13..15, _) => "(disturb)".into(),
            (15, _) => format!("(set! readers (cons (lambda () {newest}) readers))"),
            (16, _) => self.effect(1),
            _ => self.mark(),
        };
        format!("(begin {effect} {})", self.value(stage, kind))
    }

    /// The test of a loop, which holds from its third round on.
    pub(super) fn loop_test(&mut self, stage: &Stage) -> String {
        format!(
            "(begin {} (set! rounds (+ rounds 1)) (> rounds 2))",
            self.hole(stage, Type::Integer)
        )
    }

    fn value(&mut self, stage: &Stage, kind: Type) -> String {
        match (stage.twin.filter(|_| !self.chance(4)), kind) {
            (Some(twin), Type::Pair | Type::List) if self.chance(3) => {
                format!("(list (cons {twin} 0))")
            }
            (Some(twin), Type::Pair | Type::List) => format!("(list {twin})"),
            (Some(twin), Type::Any) => twin.into(),
            (Some(twin), Type::Number) if !twin.starts_with('(') => twin.into(),
            (Some(twin), Type::Integer) if twin == TWINS[0] => twin.into(),
            _ => self.leaf(kind),
        }
    }
}
