//! Finds types of operands that a built-in accepts.

use super::Type::{self, *};
use super::{DATA, Writer};
use crate::syntax::{Source, Tree, reader};
use crate::vm::{Runtime, World, primitive};

/// One for each of `DATA`.
const SAMPLES: &str = "1 0.5 #t ((1)) () #(1 2) \"ab\" #\\a";

impl Writer {
    /// A primitive is simply tried on samples.
    pub(super) fn operand_types(&mut self, operator: &str, count: usize) -> Vec<Type> {
        let Some(primitive) = primitive::find(operator.into()) else {
            return (0..count).map(|position| of_procedure(operator, position, count)).collect();
        };
        let Ok(mut runtime) = Runtime::new(World::sealed(vec![], Some(&[])), 1 << 20) else {
            return vec![];
        };
        let mut tree = Tree::default();
        let samples = reader::read_source(&mut tree, Source::new("", SAMPLES)).unwrap_or_default();
        let attempt = |_| {
            let (first, is_mixed) = (self.random.usize(0..DATA.len()), self.chance(2));
            let choose = |position| {
                if is_mixed && position > 0 {
                    self.pick(&[0, 0, 1, 2, 3, 4, 5, 6, 7])
                } else {
                    first
                }
            };
            let choices: Vec<_> = (0..count).map(choose).collect();
            let values = choices
                .iter()
                .map(|&it| runtime.datum(&tree, samples[it]).ok())
                .collect::<Option<Vec<_>>>()?;
            primitive.call(&mut runtime, &values).ok()?;
            Some(choices.into_iter().map(|it| DATA[it]).collect())
        };
        (0..200).find_map(attempt).unwrap_or_default()
    }
}

/// The built-ins that are no primitives mostly take a procedure and what to call it on.
pub(in crate::scheme::tools) fn of_procedure(
    operator: &str,
    position: usize,
    count: usize,
) -> Type {
    match (operator, position) {
        ("dynamic-wind", _) | ("call-with-values", 0) | ("with-exception-handler", 1) => {
            Procedure(0)
        }
        (
            "call-with-values"
            | "with-exception-handler"
            | "call/cc"
            | "call-with-current-continuation",
            _,
        ) => Procedure(1),
        ("member" | "assoc", 0) | ("force" | "make-promise" | "raise" | "error", _) => Any,
        ("apply", 0) => Procedure(count),
        ("apply", _) if position + 1 < count => Integer,
        (_, 0) => Procedure(count - 1),
        _ if operator.starts_with("vector") => Vector,
        _ if operator.starts_with("string") => Text,
        _ => List,
    }
}
