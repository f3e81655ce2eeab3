//! Writes Scheme that compiles to an instance of a rule's left side.
//!
//! The holes are filled with expressions that print as they are evaluated, so a rule that drops,
//! repeats or reorders one is seen. Their types mostly suit their places, and sometimes do not.

use rustc_hash::FxHashMap;

use super::scheme::{DATA, Generator, Type};
use crate::ir::{Kinds, Layout, Role, Shape};
use crate::plugins::scheme::library;
use crate::rules::{Item, Kind, Rule, Term};
use crate::syntax::{Atom, Source, Symbol, Tag, Tree, reader};
use crate::vm::primitive;
use crate::vm::{Runtime, World};
use crate::workbench::unparse::{Words, arrange, spelling};

const WRITABLE: &str = "if begin lambda let letrec* set! app prim and or when unless cond case let* named-let do \
    test-clause value-clause arrow-clause else-clause data-choice else-choice";
/// For a hole where the name of a primitive goes.
const OPERATORS: [&str; 14] =
    ["+", "-", "*", "<", "=", ">", "eq?", "eqv?", "cons", "list", "max", "car", "not", "display"];

impl Generator {
    /// An expression with the instance inside, among variables that no pass can know the values of.
    pub(super) fn plant(&mut self, rule: &Rule) -> Option<String> {
        let names = self.names(3);
        let types = [Type::Integer, self.pick(&[Type::Integer, Type::Number]), self.pick(&DATA)];
        let values: Vec<_> = types.iter().map(|&kind| self.literal(kind)).collect();
        let instance = self.under(names.iter().cloned().zip(types), |generator| {
            let length = generator.pick(&[0, 1, 1, 2, 2, 3]);
            Planter { generator, rule, filled: FxHashMap::default(), length, repetition: vec![] }
                .term(&rule.pattern, Type::Any)
        })?;
        // The value is seen, and so is its truth, and what it did to the variables.
        let seen = if self.chance(4) { format!("(if {instance} 1 2)") } else { instance };
        let names = names.join(" ");
        Some(format!(
            "(apply (lambda ({names}) (list {seen} {names})) (list {}))",
            values.join(" ")
        ))
    }
}

struct Planter<'a> {
    generator: &'a mut Generator,
    rule: &'a Rule,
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
            Term::Name(_) => None,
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
        // Later languages have forms that no source can ask for, but what is inside them may be.
        if !WRITABLE.split_whitespace().any(|it| it == name) || layout.head.len() > 1 {
            let inner = items
                .iter()
                .find(|it| matches!(&it.term, Term::Branch { tag, .. } if tag.is_production()));
            return inner
                .and_then(|it| self.term(&it.term, kind))
                .or_else(|| Some(self.generator.leaf(kind)));
        }
        let parts = match (name, items.split_first()) {
            ("prim", Some((operator, operands))) => {
                let operator = self.term(&operator.term, kind)?;
                let types = self.operand_types(&operator, operands);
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

    /// A procedure shows what it does only when it is called, and when is part of that.
    fn called(&mut self, lambda: String, items: &[Item]) -> String {
        let count = if let Some(Term::Branch { items, .. }) = items.first().map(|it| &it.term) {
            self.count(items)
        } else {
            1
        };
        let call = format!("(made{})", " 1".repeat(count));
        format!(
            "(let ((made {lambda})) {} {} (list {call} {call}))",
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
            (Role::Subtree, None) => Some(match field.sort_name.as_str() {
                "Clause" => format!("({} {})", self.expr(Type::Boolean), self.expr(kind)),
                "Choice" => format!("((1 2) {})", self.expr(kind)),
                _ => self.expr(kind),
            }),
        }
    }

    fn expr(&mut self, kind: Type) -> String {
        let generator = &mut *self.generator;
        let newest = generator.visible(|kind| kind == Type::Integer).pop().map(|it| it.0);
        match (
            generator.random.usize(0..10),
            newest.filter(|_| matches!(kind, Type::Integer | Type::Number | Type::Any)),
        ) {
            (0, Some(name)) => format!("(begin (set! {name} (+ {name} 1)) {name})"),
            (1, Some(name)) => format!("(+ {name} {name})"),
            (0..3, _) => generator.leaf(kind),
            (3..7, _) => format!("(begin {} {})", generator.mark(), generator.leaf(kind)),
            (7, _) => format!("(begin {} {})", generator.effect(1), generator.leaf(kind)),
            _ => generator.expr(kind, 2),
        }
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
            let (text, mut tree) = (self.generator.literal(kind), Tree::default());
            let datum =
                *reader::read_source(&mut tree, Source::new("", text.trim_start_matches('\'')))
                    .ok()?
                    .first()?;
            (!text.starts_with('(') && kinds.meets(Kinds::of(&tree, datum)))
                .then(|| tree.print(datum))
        })
    }

    /// Finds types that a primitive accepts, by trying it.
    fn operand_types(&mut self, operator: &str, operands: &[Item]) -> Vec<Type> {
        if !library::accepts(operator.into(), self.count(operands)) {
            self.length = (0..4)
                .find(|&it| {
                    library::accepts(
                        operator.into(),
                        operands.iter().map(|item| if item.is_repeated { it } else { 1 }).sum(),
                    )
                })
                .unwrap_or(1);
        }
        let count = self.count(operands);
        let Some(primitive) = primitive::find(operator.into()) else {
            return (0..count)
                .map(|position| {
                    if position == 0 && !matches!(operator, "member" | "assoc") {
                        Type::Procedure(count - 1)
                    } else {
                        Type::List
                    }
                })
                .collect();
        };
        let Ok(mut runtime) = Runtime::new(World::sealed(vec![], Some(&[])), 1 << 20) else {
            return vec![];
        };
        let mut tree = Tree::default();
        let samples =
            reader::read_source(&mut tree, Source::new("", "1 0.5 #t (1) () #(1 2) \"ab\" #\\a"))
                .unwrap_or_default();
        let attempt = |_| {
            let (first, is_mixed) =
                (self.generator.random.usize(0..DATA.len()), self.generator.chance(2));
            let choices: Vec<_> = (0..count)
                .map(|it| {
                    if is_mixed && it > 0 {
                        self.generator.pick(&[0, 0, 1, 2, 3, 4, 5, 6, 7])
                    } else {
                        first
                    }
                })
                .collect();
            let values = choices
                .iter()
                .map(|&it| runtime.datum(&tree, samples[it]).ok())
                .collect::<Option<Vec<_>>>()?;
            primitive
                .call(&mut runtime, &values)
                .ok()
                .map(|_| choices.into_iter().map(|it| DATA[it]).collect())
        };
        (0..200).find_map(attempt).unwrap_or_default()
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
