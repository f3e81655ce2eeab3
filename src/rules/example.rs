//! Examples that call one function of a pass.

use std::sync::Arc;

use super::code::LambdaId;
use super::run::Machine;
use super::value::is_same;
use super::{Finished, Occasion, Rules};
use crate::syntax::{Source, Tree};

/// How much of a result is compared as text, and shown.
const SHOWN_BYTES: usize = 4_000;

pub(crate) struct Example {
    pub call: Arc<Source>,
    pub expected: Option<Arc<Source>>,
}

pub(super) struct Compiled {
    /// Gives the result and, if the example has it, what is expected.
    pub sides: LambdaId,
}

/// What an example's call gave.
pub(crate) struct Answer {
    pub text: String,
    pub is_expected: bool,
}

impl Rules {
    /// Runs the example at a position among those that the rules were loaded with.
    pub fn try_example(
        &self,
        position: usize,
        tree: &mut Tree,
        occasion: Occasion,
    ) -> (Option<Answer>, Finished) {
        let Occasion { pass, options, scale, names, restriction, watch } = occasion;
        let mut machine = Machine::new(
            self,
            tree,
            &[],
            Occasion { pass, options, scale, names, restriction, watch },
        );
        let sides = machine.evaluate(self.examples[position].sides);
        let answer = sides.as_ref().ok().map(|sides| {
            let sides: Vec<_> = sides.elements(machine.tree).collect();
            let text = |value| {
                let mut printer = machine.printer(SHOWN_BYTES);
                printer.sorts_by_text = true;
                printer.write(value);
                printer.text
            };
            // A variable that the call binds cannot be named in the result, so its name has to do.
            let is_expected = sides.get(1).is_some_and(|it| {
                is_same(machine.tree, &sides[0], it) || text(it) == text(&sides[0])
            });
            Answer { text: text(&sides[0]), is_expected }
        });
        (answer, machine.finish(sides.map(|_| vec![])))
    }
}
