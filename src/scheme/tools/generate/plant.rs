//! Writes Scheme that compiles to an instance of a rule's left side.
//!
//! The result is source, since that is what a counterexample is reduced and shown as.

use rustc_hash::FxHashMap;

use super::late::is_late;
use super::stage::Stage;
use super::{Type, Writer};
use crate::ir::{Layout, Role, Shape};
use crate::rules::{Item, Rule, Term};
use crate::scheme::library;
use crate::scheme::tools::unparse::{Words, arrange, spelling};
use crate::syntax::{Atom, Symbol, Tag, Tree};

/// An instance of the rule's left side. Those of `others` may fill its holes.
pub(super) fn plant(
    generator: &mut Writer,
    stage: &mut Stage,
    rule: &Rule,
    others: &[&Rule],
    kind: Type,
) -> Option<String> {
    let length = generator.pick(&[0, 1, 1, 2, 2, 3]);
    Planter {
        generator,
        stage,
        rule,
        others,
        filled: FxHashMap::default(),
        length,
        repetition: vec![],
    }
    .term(&rule.pattern, kind)
}

pub(super) struct Planter<'a> {
    pub generator: &'a mut Writer,
    pub stage: &'a mut Stage,
    pub rule: &'a Rule,
    pub others: &'a [&'a Rule],
    /// So that a variable that is written twice matches.
    pub filled: FxHashMap<Hole, String>,
    /// Sequences mostly have one length, since a rule may need that.
    length: usize,
    repetition: Vec<usize>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Hole {
    variable: Symbol,
    /// Its position in each of the sequences around it.
    repetition: Vec<usize>,
}

impl Planter<'_> {
    pub fn term(&mut self, term: &Term, kind: Type) -> Option<String> {
        match term {
            Term::Variable { index, .. } => self.variable(*index, kind),
            Term::Either(all) => {
                self.generator.random.choice(all).and_then(|it| self.term(it, kind))
            }
            Term::Leaf(atom) => Some(written(atom)),
            Term::Branch { tag, items } => match Layout::of_tag(*tag) {
                Some(layout) if is_late(layout, items) => self.late_form(layout, items, kind),
                Some(layout) => self.form(layout, items, kind),
                None => self.plain_list(*tag, items, kind),
            },
        }
    }

    fn variable(&mut self, index: usize, kind: Type) -> Option<String> {
        let variable = self.rule.variables[index].name;
        let hole = Hole { variable, repetition: self.repetition.clone() };
        let known = self.filled.get(&hole).filter(|_| variable.as_str() != "_").cloned();
        let text = known.or_else(|| self.hole(index, kind))?;
        self.filled.insert(hole, text.clone());
        Some(text)
    }

    fn plain_list(&mut self, tag: Tag, items: &[Item], kind: Type) -> Option<String> {
        let mut parts = self.items(items, |_| kind)?;
        match tag {
            Tag::DOTTED if parts.len() == 1 => return parts.pop(),
            Tag::DOTTED => parts.insert(parts.len().checked_sub(1)?, ".".into()),
            Tag::VECTOR => return Some(format!("#{}", list(&parts))),
            _ => {}
        }
        Some(list(&parts))
    }

    fn form(&mut self, layout: &'static Layout, items: &[Item], kind: Type) -> Option<String> {
        let (name, outer) = (layout.name.as_str(), self.generator.scope.len());
        if name == "quote" {
            return Some(format!("'{}", self.term(&items.first()?.term, kind)?));
        }
        // It is an error to return twice to the value of a `letrec*`.
        self.stage.may_resume &= name != "letrec*";
        let parts = match (name, items.split_first()) {
            ("prim", Some((operator, operands))) => self.primitive(operator, operands, kind)?,
            _ => {
                let Wanted { first, rest } = self.wanted(layout, items, kind);
                self.items(items, |position| if position == 0 { first } else { rest })?
            }
        };
        self.generator.scope.truncate(outer);
        let text = arrange(layout, parts, |words| match words {
            Words::Keyword(word) => word.into(),
            Words::List(parts) => list(&parts),
        });
        Some(if name == "lambda" && kind == Type::Any { self.called(text, items) } else { text })
    }

    fn wanted(&mut self, layout: &Layout, items: &[Item], whole: Type) -> Wanted {
        let (first, rest) = match layout.name.as_str() {
            "app" => {
                (Type::Procedure(self.count(items.get(1..).unwrap_or_default())), Type::Integer)
            }
            "if" | "when" | "unless" | "test-clause" => {
                (self.generator.pick(&[Type::Boolean, Type::Boolean, Type::Any]), whole)
            }
            "arrow-clause" => (Type::Integer, Type::Procedure(1)),
            "case" => (Type::Any, whole),
            name if layout.bindings.is_empty() && name != "set!" => (whole, whole),
            _ => (Type::Integer, Type::Integer),
        };
        Wanted { first, rest }
    }

    fn primitive(&mut self, operator: &Item, operands: &[Item], kind: Type) -> Option<Vec<String>> {
        let operator = self.term(&operator.term, kind)?;
        // `eq?` may be as fine as it likes, so a pass may swap it for `eqv?`.
        if matches!(operator.as_str(), "eq?" | "memq" | "assq") {
            self.stage.twin = None;
        }
        self.fit_length(&operator, operands);
        let types = self.generator.operand_types(&operator, self.count(operands));
        let mut parts =
            self.items(operands, |at| types.get(at).copied().unwrap_or(Type::Integer))?;
        parts.insert(0, spelling(operator.as_str().into()).to_string());
        Some(parts)
    }

    /// A procedure shows what it does only when it is called, and when is part of that.
    fn called(&mut self, lambda: String, items: &[Item]) -> String {
        let count = if let Some(Term::Branch { items, .. }) = items.first().map(|it| &it.term) {
            self.count(items)
        } else {
            1
        };
        let call = format!("(made{})", " 1".repeat(count));
        format!(
            "(let ((made {lambda})) {} (disturb) {} (list {call} {call}))",
            self.generator.mark(),
            self.generator.effect(1)
        )
    }

    fn count(&self, items: &[Item]) -> usize {
        items.iter().map(|item| if item.is_repeated { self.length } else { 1 }).sum()
    }

    /// The names that a list binds come into scope after it.
    fn items(&mut self, items: &[Item], kind: impl Fn(usize) -> Type) -> Option<Vec<String>> {
        let mut parts = Vec::new();
        for item in items {
            for round in 0..self.count(std::slice::from_ref(item)) {
                let depth = self.repetition.len();
                self.repetition.extend(item.is_repeated.then_some(round));
                parts.push(self.term(&item.term, kind(parts.len()))?);
                self.repetition.truncate(depth);
            }
            if item.field.is_none() && self.repetition.is_empty() {
                self.bring_binders_into_scope();
            }
        }
        Some(parts)
    }

    fn bring_binders_into_scope(&mut self) {
        let is_binder = |hole: &Hole| {
            let mut variables = self.rule.variables.iter();
            variables.any(|it| it.name == hole.variable && role(&it.shape) == Some(Role::Binder))
        };
        let binders = self.filled.iter().filter(|(hole, _)| is_binder(hole));
        let mut names: Vec<_> = binders.map(|(_, name)| name.clone()).collect();
        names.sort();
        self.generator.scope.extend(names.into_iter().map(|name| (name, Type::Integer)));
    }

    /// Makes the sequences as long as the built-in allows.
    fn fit_length(&mut self, operator: &str, operands: &[Item]) {
        let count =
            |length| operands.iter().map(|item| if item.is_repeated { length } else { 1 }).sum();
        let mut lengths = [self.length].into_iter().chain(0..4);
        self.length = lengths.find(|&it| library::accepts(operator.into(), count(it))).unwrap_or(1);
    }
}

/// The types that suit the parts of a form.
struct Wanted {
    first: Type,
    rest: Type,
}

pub(super) fn list(parts: &[String]) -> String {
    format!("({})", parts.join(" "))
}

fn role(shape: &Option<Shape>) -> Option<Role> {
    if let Some(Shape::Field(field)) = shape { Some(field.role) } else { None }
}

fn written(atom: &Atom) -> String {
    let mut tree = Tree::default();
    let leaf = tree.leaf(atom.clone());
    tree.print(leaf)
}
