//! Writes Scheme that compiles to an instance of a rule's left side.
//!
//! The types of the holes mostly suit their places, and sometimes do not. For a form of a later
//! language, which no source can ask for, it writes what is likely to lead to that form.

use rustc_hash::FxHashMap;

use super::stage::Stage;
use super::{DATA, Type, Writer};
use crate::ir::{Kinds, Layout, Role, Shape};
use crate::rules::{Item, Kind, Rule, Term};
use crate::scheme::library;
use crate::scheme::tools::unparse::{Words, arrange, spelling};
use crate::syntax::{Atom, Source, Symbol, Tag, Tree, reader};

const WRITABLE: &str = "if begin lambda let letrec* set! app prim and or when unless cond case let* named-let do \
    test-clause value-clause arrow-clause else-clause data-choice else-choice";
/// For a hole where the name of a primitive goes.
const OPERATORS: [&str; 14] =
    ["+", "-", "*", "<", "=", ">", "eq?", "eqv?", "cons", "list", "max", "car", "not", "display"];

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

struct Planter<'a> {
    generator: &'a mut Writer,
    stage: &'a mut Stage,
    rule: &'a Rule,
    others: &'a [&'a Rule],
    /// By the name of the variable and its repetition, so that one written twice matches.
    filled: FxHashMap<(Symbol, Vec<usize>), String>,
    /// Sequences mostly have one length, since a rule may need that.
    length: usize,
    repetition: Vec<usize>,
}

impl Planter<'_> {
    fn term(&mut self, term: &Term, kind: Type) -> Option<String> {
        match term {
            Term::Variable { index, .. } => {
                let key = (self.rule.variables[*index].name, self.repetition.clone());
                let known = self.filled.get(&key).filter(|_| key.0.as_str() != "_").cloned();
                let text = known.or_else(|| self.hole(*index, kind))?;
                Some(self.filled.entry(key).insert_entry(text).get().clone())
            }
            Term::Leaf(atom) => Some(written(atom)),
            Term::Branch { tag, items } => match Layout::of_tag(*tag) {
                Some(layout) => self.form(layout, items, kind),
                None => {
                    let mut parts = self.items(items, |_| kind)?;
                    let tail = parts.pop_if(|_| *tag == Tag::DOTTED);
                    Some(match (tail, parts.join(" ")) {
                        (Some(tail), parts) => {
                            if parts.is_empty() {
                                tail
                            } else {
                                format!("({parts} . {tail})")
                            }
                        }
                        (None, parts) => {
                            format!("{}({parts})", if *tag == Tag::VECTOR { "#" } else { "" })
                        }
                    })
                }
            },
        }
    }

    fn form(&mut self, layout: &'static Layout, items: &[Item], kind: Type) -> Option<String> {
        let (name, outer) = (layout.name.as_str(), self.generator.scope.len());
        if name == "quote" {
            return Some(format!("'{}", self.term(&items.first()?.term, kind)?));
        }
        if let Some(text) = self.late_form(layout, items, kind) {
            return text;
        }
        // It is an error to return twice to the value of a `letrec*`.
        self.stage.may_resume &= name != "letrec*";
        let parts = match (name, items.split_first()) {
            ("prim", Some((operator, operands))) => {
                let operator = self.term(&operator.term, kind)?;
                // `eq?` may be as fine as it likes, so a pass may swap it for `eqv?`.
                self.stage.twin.take_if(|_| matches!(operator.as_str(), "eq?" | "memq" | "assq"));
                self.fit_length(&operator, operands);
                let types = self.generator.operand_types(&operator, self.count(operands));
                [
                    vec![spelling(operator.as_str().into()).to_string()],
                    self.items(operands, |position| {
                        types.get(position).copied().unwrap_or(Type::Integer)
                    })?,
                ]
                .concat()
            }
            ("app", _) => {
                let count = self.count(&items[1.min(items.len())..]);
                self.items(items, |position| {
                    if position == 0 { Type::Procedure(count) } else { Type::Integer }
                })?
            }
            ("if" | "when" | "unless" | "test-clause", _) => {
                let test = self.generator.pick(&[Type::Boolean, Type::Boolean, Type::Any]);
                self.items(items, |position| if position == 0 { test } else { kind })?
            }
            ("arrow-clause", _) => {
                self.items(items, |position| [Type::Integer, Type::Procedure(1)][position.min(1)])?
            }
            ("case", _) => {
                self.items(items, |position| if position == 0 { Type::Any } else { kind })?
            }
            _ if layout.bindings.is_empty() && name != "set!" => self.items(items, |_| kind)?,
            _ => self.items(items, |_| Type::Integer)?,
        };
        self.generator.scope.truncate(outer);
        let is_value = name == "lambda" && kind == Type::Any;
        let text = arrange(layout, parts, |words| match words {
            Words::Keyword(word) => word.into(),
            Words::List(parts) => format!("({})", parts.join(" ")),
        });
        Some(if is_value { self.called(text, items) } else { text })
    }

    /// `None` if the form is one that source has.
    fn late_form(&mut self, layout: &Layout, items: &[Item], kind: Type) -> Option<Option<String>> {
        let primitive = match items.first().map(|it| &it.term) {
            Some(Term::Leaf(Atom::Symbol(name))) if layout.name.as_str() == "prim" => name.as_str(),
            _ => "",
        };
        let last = |this: &mut Self| this.term(&items.last()?.term, Type::Integer);
        let Stage { globals: [number, procedure], local, .. } = &*self.stage;
        let (number, local) = (number.clone(), local.clone());
        Some(match (layout.name.as_str(), primitive) {
            ("glo", _) if matches!(kind, Type::Procedure(_)) => Some(procedure.clone()),
            ("glo", _) => Some(number),
            ("set-glo", _) => last(self).map(|value| format!("(set! {number} {value})")),
            (_, "%unbox") => Some(local),
            (_, "%set-box!") => last(self).map(|value| format!("(set! {local} {value})")),
            (name, _)
                if WRITABLE.split_whitespace().any(|it| it == name) && layout.head.len() < 2 =>
            {
                return None;
            }
            _ => {
                let mut parts = Vec::new();
                self.forms_within(items, kind, &mut parts);
                match parts.len() {
                    0 => Some(self.generator.leaf(kind)),
                    1 => parts.pop(),
                    _ => Some(format!("(list {})", parts.join(" "))),
                }
            }
        })
    }

    fn forms_within(&mut self, items: &[Item], kind: Type, parts: &mut Vec<String>) {
        for item in items {
            match &item.term {
                Term::Branch { tag, .. } if tag.is_production() => {
                    parts.extend(self.term(&item.term, kind))
                }
                Term::Branch { items, .. } => self.forms_within(items, kind, parts),
                _ => {}
            }
        }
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
                self.repetition.extend(item.is_repeated.then_some(round));
                parts.push(self.term(&item.term, kind(parts.len()))?);
                self.repetition.pop_if(|_| item.is_repeated);
            }
            if item.field.is_none() && self.repetition.is_empty() {
                let is_binder = |name: &Symbol| {
                    self.rule
                        .variables
                        .iter()
                        .any(|it| it.name == *name && role(&it.shape) == Some(Role::Binder))
                };
                let mut bound: Vec<_> = self
                    .filled
                    .iter()
                    .filter(|it| is_binder(&it.0.0))
                    .map(|it| it.1.clone())
                    .collect();
                bound.sort();
                self.generator.scope.extend(bound.into_iter().map(|name| (name, Type::Integer)));
            }
        }
        Some(parts)
    }

    fn hole(&mut self, index: usize, kind: Type) -> Option<String> {
        let variable = &self.rule.variables[index];
        let kind = if self.generator.chance(12) { Type::Any } else { kind };
        let Some(Shape::Field(field)) = &variable.shape else {
            return self.group(variable.shape.as_ref()?);
        };
        match (field.role, variable.kind) {
            (Role::Binder, _) => Some(format!("v{}", self.filled.len())),
            (_, Some(Kind::Form(tag))) => Some(match Layout::of_tag(tag)?.name.as_str() {
                "quote" => format!("'{}", self.datum(Kinds::DATUM, kind)?),
                "lambda" => self.generator.literal(if let Type::Procedure(_) = kind {
                    kind
                } else {
                    Type::Procedure(1)
                }),
                _ => self.generator.expr(kind, 2),
            }),
            (Role::Data, _) if field.sort_name.as_str() == "Symbol" => {
                Some(self.generator.pick(&OPERATORS).into())
            }
            (Role::Data, Some(Kind::Leaf(kinds))) => self.datum(kinds, kind),
            (Role::Data, _) => self.datum(Kinds::DATUM, kind),
            (Role::Reference, _) | (_, Some(_)) => {
                let suits = |other| other == kind || kind == Type::Number && other == Type::Integer;
                let all = [
                    self.generator.visible(suits),
                    self.generator.visible(|it| DATA.contains(&it)),
                ]
                .into_iter()
                .find(|it| !it.is_empty())?;
                Some(self.generator.pick(&all.iter().rev().take(3).collect::<Vec<_>>()).0.clone())
            }
            (Role::Subtree, None) if field.name.as_str() == "test" && self.is_do() => {
                Some(self.generator.loop_test(self.stage))
            }
            (Role::Subtree, None) => Some(match field.sort_name.as_str() {
                "Clause" => format!("({} {})", self.expr(Type::Boolean), self.expr(kind)),
                "Choice" => format!("((1 2) {})", self.expr(kind)),
                _ => self.expr(kind),
            }),
        }
    }

    fn is_do(&self) -> bool {
        matches!(self.rule.pattern, Term::Branch { tag, .. } if Layout::of_tag(tag).is_some_and(|it| it.name.as_str() == "do"))
    }

    fn expr(&mut self, kind: Type) -> String {
        let is_nested = !matches!(kind, Type::Procedure(_)) && self.generator.chance(8);
        let inner = self.generator.random.choice(self.others).filter(|_| is_nested);
        let nested = inner.and_then(|rule| plant(self.generator, self.stage, rule, &[], kind));
        nested.unwrap_or_else(|| self.generator.hole(self.stage, kind))
    }

    /// A whole list of parameters or bindings, or one binding.
    fn group(&mut self, shape: &Shape) -> Option<String> {
        let Shape::Group(group) = shape else { return None };
        let (name, value) = (format!("w{}", self.filled.len()), self.expr(Type::Integer));
        Some(match (group.repeated, &group.items[0]) {
            (None, _) => format!("({name} {value})"),
            (_, Shape::Group(_)) => format!("(({name} {value}))"),
            _ => format!("({name})"),
        })
    }

    /// A constant of one of some kinds, and if possible of a type.
    fn datum(&mut self, kinds: Kinds, preferred: Type) -> Option<String> {
        (0..40).find_map(|attempt| {
            let kind = if attempt < 4 {
                preferred
            } else {
                self.generator.pick(&[Type::Any, Type::Character])
            };
            let twin = self.stage.twin.filter(|_| attempt == 0 && self.generator.chance(2));
            let text = twin.map_or_else(|| self.generator.literal(kind), String::from);
            let mut tree = Tree::default();
            let datum =
                *reader::read_source(&mut tree, Source::new("", text.trim_start_matches('\'')))
                    .ok()?
                    .first()?;
            (!text.starts_with('(') && kinds.meets(Kinds::of(&tree, datum)))
                .then(|| tree.print(datum))
        })
    }

    /// Makes the sequences as long as the built-in allows.
    fn fit_length(&mut self, operator: &str, operands: &[Item]) {
        let count =
            |length| operands.iter().map(|item| if item.is_repeated { length } else { 1 }).sum();
        let mut lengths = [self.length].into_iter().chain(0..4);
        self.length = lengths.find(|&it| library::accepts(operator.into(), count(it))).unwrap_or(1);
    }
}

fn role(shape: &Option<Shape>) -> Option<Role> {
    if let Some(Shape::Field(field)) = shape { Some(field.role) } else { None }
}

fn written(atom: &Atom) -> String {
    let mut tree = Tree::default();
    let leaf = tree.leaf(atom.clone());
    tree.print(leaf)
}
