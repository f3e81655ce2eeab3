//! Generates Scheme programs that end, and whose every step can be seen in what they print.
//!
//! Expressions are made to a type, so most programs run a long way before any error. A procedure
//! calls only those made before it, and every loop counts down from a small number.

mod holes;
mod idioms;
mod late;
mod operands;
mod plant;
mod stage;

use fastrand::Rng;

use self::idioms::{
    CONTROL, EDGE_INTEGERS, LOOPS, OPERATIONS, OTHER_NUMBERS, TAIL_CALLS, TAIL_PLACES,
};
pub(super) use self::operands::of_procedure;
use super::EXTENSION;
use crate::rules::{Dice, Rule};
use crate::{Generator, Order};

/// Few, so that they often shadow one another.
const NAMES: [&str; 7] = ["a", "b", "c", "d", "x", "y", "t"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Integer,
    Number,
    Boolean,
    /// Of integers, and not empty.
    Pair,
    List,
    /// Of two integers.
    Vector,
    Text,
    Character,
    /// From this many integers to one.
    Procedure(usize),
    /// Anything that prints the same in every run.
    Any,
}
use Type::*;

pub(super) const DATA: [Type; 8] = [Integer, Number, Boolean, Pair, List, Vector, Text, Character];

pub(super) struct Programs;

impl Generator for Programs {
    fn generate(&self, order: &Order) -> Result<String, crate::Diagnostic> {
        Ok(program(Dice::new(order.seed, order.changes), order.number, order.patterns))
    }

    fn extension(&self) -> Option<&str> {
        Some(EXTENSION)
    }
}

/// `number` picks the first rule to plant, so that a run gets through all of them.
fn program(mut dice: Dice, number: u64, rules: &[&Rule]) -> String {
    let shuns_constants = dice.random.bool();
    let mut generator = Writer {
        random: dice.random.clone(),
        dice,
        scope: vec![],
        shuns_constants,
        loops: 0,
        marks: 0,
    };
    let mut forms = Vec::new();
    for index in 0..generator.random.usize(0..4) {
        let (name, kind) = (format!("g{index}"), generator.any_type());
        forms.push(format!("(define {name} {})", generator.expr(kind, 3)));
        generator.scope.push((name, kind));
    }
    let planted = rules
        .iter()
        .cycle()
        .skip(number as usize % rules.len().max(1))
        .take(generator.random.usize(1..4));
    for (index, rule) in planted.filter(|_| number % 5 != 4).enumerate() {
        forms.extend(generator.stage(index, rule, rules));
    }
    for _ in 0..generator.random.usize(1..4) {
        let depth = generator.random.usize(2..5);
        forms.push(format!("(write {})\n(newline)", generator.expr(Any, depth)));
    }
    forms.extend((number % 8 == 7).then(|| generator.long_loop()));
    forms.join("\n") + "\n"
}

pub(super) struct Writer {
    pub random: Rng,
    /// Only its changes are of use.
    dice: Dice,
    /// The innermost last.
    pub scope: Vec<(String, Type)>,
    /// Every object is made at run time, so which ones are the same is the program's to see.
    pub shuns_constants: bool,
    /// How many loops enclose the expression being made.
    loops: usize,
    marks: usize,
}

impl Writer {
    pub fn expr(&mut self, kind: Type, depth: usize) -> String {
        self.changeable(|this| this.any_expr(kind, depth))
    }

    /// Where a change falls, the usual part is made first, so that all that follows stays the same.
    pub fn changeable<T>(&mut self, mut make: impl FnMut(&mut Self) -> T) -> T {
        self.dice.random = self.random.clone();
        let (other, usual) = (self.dice.changed(), make(self));
        let Some(other) = other else { return usual };
        let later = std::mem::replace(&mut self.random, other);
        let changed = make(self);
        self.random = later;
        changed
    }

    /// Procedures that call one another from tail position, often enough to show a frame that stays.
    fn long_loop(&mut self) -> String {
        let count = self.random.usize(0..4);
        let names = self.names(count).join(" ");
        let mut call = self.pick(TAIL_CALLS).replace("OPERANDS", &names);
        for _ in 0..self.random.usize(0..3) {
            call = self.pick(TAIL_PLACES).replace('@', &call);
        }
        let body = |next: &str| {
            format!(
                "(set! left (- left 1)) (if (< left 0) (list {names}) {})",
                call.replace("NEXT", next)
            )
        };
        let procedure = |next: &str| format!("(lambda ({names}) {})", body(next));
        let start = format!("(ping{})", " 1".repeat(count));
        match self.random.usize(0..4) {
            0 => format!("(define left 300)\n(define ping {})\n(write {start})", procedure("ping")),
            1 => format!(
                "(define left 300)\n(define ping #f)\n(set! ping {})\n(write {start})",
                procedure("ping")
            ),
            2 => format!(
                "(write (let ((left 300)) (letrec ((ping {})) {start})))",
                procedure("ping")
            ),
            _ => format!(
                "(write (let ((left 300)) (letrec ((ping {}) (pong {})) {start})))",
                procedure("pong"),
                procedure("ping")
            ),
        }
    }

    fn any_expr(&mut self, kind: Type, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1).filter(|_| !self.chance(8)) else {
            return self.leaf(kind);
        };
        if let Procedure(arity) = kind
            && !self.chance(4)
        {
            return self.lambda(arity, depth);
        }
        let forms = OPERATIONS.iter().find(|it| it.0 == kind).map_or(&[][..], |it| it.1);
        match (self.random.usize(0..10), kind) {
            (0..3, Any) => {
                let kind = self.pick(&DATA);
                self.expr(kind, depth + 1)
            }
            (0..2, Integer) if let Some(call) = self.call(depth) => call,
            (0..5, _) if !forms.is_empty() => {
                let template = self.pick(forms);
                self.fill(template, kind, depth)
            }
            _ => self.control(kind, depth),
        }
    }

    /// An expression that prints, assigns or, rarely, fails.
    pub fn effect(&mut self, depth: usize) -> String {
        let assignable = self.visible(|kind| DATA.contains(&kind));
        match (self.random.usize(0..40), self.random.choice(assignable)) {
            (0, _) => {
                self.pick(&["(car '())", "(error \"stop\")", "(raise 'up)", "(+ 1 'one)"]).into()
            }
            (1..16, Some((name, kind))) => format!("(set! {name} {})", self.expr(kind, depth)),
            (16..20, _) => self.fill("(vector-set! $V 0 $I)", Any, depth),
            (20..23, _) if depth > 0 => self.fill("(when $A $E $E)", Any, depth - 1),
            (23..25, _) if depth > 0 => self.fill("(unless $B $E)", Any, depth - 1),
            (25, _) => self.fill("(for-each $F $L)", Any, depth),
            (26..30, _) => self.fill("(write $A)", Any, depth),
            _ => self.mark(),
        }
    }

    /// Prints something that nothing else does.
    pub fn mark(&mut self) -> String {
        self.marks += 1;
        format!("(display {})", self.marks)
    }

    pub fn leaf(&mut self, kind: Type) -> String {
        let fits = |other| {
            other == kind
                || matches!((kind, other), (Number, Integer) | (List, Pair))
                || kind == Any && DATA.contains(&other)
        };
        match self.random.choice(self.visible(fits)) {
            Some((name, _)) if !self.chance(4) => name,
            _ => self.literal(kind),
        }
    }

    pub fn literal(&mut self, kind: Type) -> String {
        match kind {
            Integer if self.chance(8) => self.pick(&EDGE_INTEGERS).into(),
            Number if !self.chance(3) => self.pick(&OTHER_NUMBERS).into(),
            Integer | Number => self.random.usize(0..6).to_string(),
            Boolean => self.pick(&["#t", "#f"]).into(),
            List if self.chance(2) => "'()".into(),
            Pair | List if self.shuns_constants => self.pick(&["(list 1)", "(list 3 4)"]).into(),
            Pair | List => self.pick(&["'(1)", "'(3 4)", "(list 5 6 7)"]).into(),
            Vector => "(vector 1 2)".into(),
            Text => self.pick(&["\"\"", "\"ab\"", "(string #\\c)", "\"Straße\""]).into(),
            Character => self.pick(&["#\\a", "#\\B", "#\\7", "#\\ß", "#\\x212a"]).into(),
            Procedure(arity) => self.lambda(arity, 0),
            Any => {
                let kind = self.pick(&[Integer, Number, Boolean, Boolean, List, Text]);
                if self.chance(8) { "'name".into() } else { self.literal(kind) }
            }
        }
    }

    pub fn chance(&mut self, one_in: usize) -> bool {
        self.random.usize(0..one_in) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(0..choices.len())]
    }

    /// Different names, of which some are likely to hide others.
    pub fn names(&mut self, count: usize) -> Vec<String> {
        let mut names = NAMES;
        self.random.shuffle(&mut names);
        (0..count)
            .map(|index| names.get(index).map_or(format!("v{index}"), |it| (*it).into()))
            .collect()
    }

    /// Makes something with more variables in scope.
    pub fn under<T>(
        &mut self,
        variables: impl IntoIterator<Item = (String, Type)>,
        make: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.scope.len();
        self.scope.extend(variables);
        let made = make(self);
        self.scope.truncate(outer);
        made
    }

    pub fn visible(&self, is_wanted: impl Fn(Type) -> bool) -> Vec<(String, Type)> {
        let is_hidden =
            |index: usize| self.scope[index + 1..].iter().any(|it| it.0 == self.scope[index].0);
        (0..self.scope.len())
            .filter(|&it| is_wanted(self.scope[it].1) && !is_hidden(it))
            .map(|it| self.scope[it].clone())
            .collect()
    }

    fn any_type(&mut self) -> Type {
        let arity = self.random.usize(0..4);
        self.pick(&[
            Integer,
            Integer,
            Integer,
            Number,
            Boolean,
            List,
            Pair,
            Vector,
            Procedure(1),
            Procedure(arity),
            Procedure(arity),
        ])
    }

    fn fill(&mut self, template: &str, kind: Type, depth: usize) -> String {
        let mut pieces = template.split('$');
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |text, piece| {
            let types = [Integer, Number, Boolean, Pair, List, Vector, Any, Procedure(1), kind];
            let part = match "INBPLVAFT".find(&piece[..1]) {
                Some(position) => self.expr(types[position], depth),
                None => self.effect(depth),
            };
            text + &part + &piece[1..]
        })
    }

    fn lambda(&mut self, arity: usize, depth: usize) -> String {
        let names = self.names(arity);
        format!(
            "(lambda ({}) {})",
            names.join(" "),
            self.under(names.iter().map(|it| (it.clone(), Integer)), |this| this
                .expr(Integer, depth))
        )
    }

    fn call(&mut self, depth: usize) -> Option<String> {
        let (name, Procedure(arity)) =
            self.random.choice(self.visible(|kind| matches!(kind, Procedure(_))))?
        else {
            return None;
        };
        Some(self.fill(&format!("({name}{})", " $I".repeat(arity)), Integer, depth))
    }

    fn control(&mut self, kind: Type, depth: usize) -> String {
        let template = match self.random.usize(0..26) {
            0..7 => return self.binding(kind, depth),
            7..10 if self.loops < 2 => return self.repetition(kind, depth),
            7..13 => "(if $B $T $T)",
            13..16 => "(begin $E $T)",
            _ => self.pick(CONTROL),
        };
        self.fill(template, kind, depth)
    }

    fn binding(&mut self, kind: Type, depth: usize) -> String {
        let (style, count, outer) =
            (self.random.usize(0..5), self.random.usize(1..4), self.scope.len());
        let variables: Vec<_> =
            self.names(count).into_iter().map(|name| (name, self.any_type())).collect();
        // In a body, a name hides its outer namesake from the start, and cannot be used at first.
        self.scope.extend(variables.iter().filter(|_| style == 4).map(|it| (it.0.clone(), Any)));
        let mut values = Vec::new();
        for variable in &variables {
            values.push(self.expr(variable.1, depth));
            self.scope.extend((style >= 3).then(|| variable.clone()));
        }
        let body = self.under(variables.clone(), |this| {
            let template = this.pick(&["$T", "$T", "$E $T"]);
            this.fill(template, kind, depth)
        });
        self.scope.truncate(outer);
        let each = |shape: fn(&str, &str) -> String| {
            variables
                .iter()
                .zip(&values)
                .map(|(it, value)| shape(&it.0, value))
                .collect::<Vec<_>>()
                .join(" ")
        };
        match style {
            0 => {
                format!("((lambda ({}) {body}) {})", each(|name, _| name.into()), values.join(" "))
            }
            4 => format!(
                "(let () {} {body})",
                each(|name, value| format!("(define {name} {value})"))
            ),
            _ => format!(
                "({} ({}) {body})",
                if style == 3 { "let*" } else { "let" },
                each(|name, value| format!("({name} {value})"))
            ),
        }
    }

    fn repetition(&mut self, kind: Type, depth: usize) -> String {
        let (names, rounds) = (self.names(2), self.random.usize(0..4));
        let (result, other, start, other_start) =
            (&names[0], &names[1], self.expr(kind, depth), self.expr(Integer, depth));
        let template = self.pick(LOOPS);
        self.loops += 1;
        let text = self.under([(other.clone(), Integer), (result.clone(), kind)], |this| {
            this.fill(template, kind, depth)
        });
        self.loops -= 1;
        let named = text
            .replace("ROUNDS", &rounds.to_string())
            .replace("RESULT", result)
            .replace("OTHER", other);
        named.replace("START", &start).replace("FIRST", &other_start)
    }
}
