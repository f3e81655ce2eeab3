//! Examples that call one function of a pass.

use super::value::{Value, is_same};
use super::{Finished, Occasion, Rules};
use crate::syntax::Tree;

/// How much of a result is compared as text, and shown.
const SHOWN_BYTES: usize = 4_000;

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
        let mut machine = self.machine(tree, &[], occasion);
        let sides = machine.evaluate(self.examples[position]);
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
                is_like(machine.tree, &sides[0], it) || text(it) == text(&sides[0])
            });
            Answer { text: text(&sides[0]), is_expected }
        });
        (answer, machine.finish(sides.map(|_| vec![])))
    }
}

/// As `=`, and also up to renaming in the elements of sets and the keys of maps.
fn is_like(tree: &Tree, a: &Value, b: &Value) -> bool {
    let are_like = |a: &Value, b: &Value| crate::syntax::descend(|| is_like(tree, a, b));
    match (a, b) {
        (Value::Set(a), Value::Set(b)) | (Value::Map(a), Value::Map(b)) => {
            let mut others: Vec<_> = b.iter().collect();
            a.len() == b.len()
                && a.iter().all(|entry| {
                    let partner = others.iter().position(|it| {
                        are_like(&entry.key, &it.key) && are_like(&entry.value, &it.value)
                    });
                    partner.map(|at| others.swap_remove(at)).is_some()
                })
        }
        (Value::Data(a, _), Value::Data(b, _)) if a != b => false,
        (Value::Data(..), Value::Data(..)) | (Value::List(_), Value::List(_)) => {
            a.length() == b.length()
                && a.elements(tree).zip(b.elements(tree)).all(|(a, b)| are_like(&a, &b))
        }
        _ => is_same(tree, a, b),
    }
}
