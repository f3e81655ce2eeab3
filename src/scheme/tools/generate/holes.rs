//! Fills in the variables of a pattern. What it puts there mostly suits the place, and sometimes not.

use super::plant::{Planter, plant};
use super::{DATA, Type};
use crate::ir::{Kinds, Layout, Role, Shape};
use crate::rules::{Kind, Term};
use crate::syntax::{Source, Tree, reader};

/// For a hole where the name of a primitive goes.
const OPERATORS: [&str; 14] =
    ["+", "-", "*", "<", "=", ">", "eq?", "eqv?", "cons", "list", "max", "car", "not", "display"];

impl Planter<'_> {
    pub fn hole(&mut self, index: usize, kind: Type) -> Option<String> {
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
            (Role::Reference, _) | (_, Some(_)) => self.recent_variable(kind),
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

    fn recent_variable(&mut self, kind: Type) -> Option<String> {
        let suits = |other| other == kind || kind == Type::Number && other == Type::Integer;
        let mut visible = self.generator.visible(suits);
        if visible.is_empty() {
            visible = self.generator.visible(|it| DATA.contains(&it));
        }
        let names: Vec<_> = visible.iter().rev().take(3).map(|(name, _)| name).collect();
        (!names.is_empty()).then(|| self.generator.pick(&names).clone())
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
}
