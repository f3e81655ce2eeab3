//! Examples that call one function of a pass.

use super::value::{Heap, Value, is_same};
use super::{Finished, Occasion, Rules};
use crate::syntax::Tree;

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
        let answer = sides.ok().map(|sides| {
            let sides: Vec<_> = machine.heap.elements(sides).collect();
            let text = |value| machine.spelled(value);
            // A variable that the call binds cannot be named in the result, so its name has to do.
            let is_expected = sides.get(1).is_some_and(|&it| {
                is_like(&machine.heap, sides[0], it) || text(it) == text(sides[0])
            });
            Answer { text: text(sides[0]), is_expected }
        });
        (answer, machine.finish(sides.map(|_| vec![])))
    }
}

/// As `=`, and also up to renaming in the elements of sets and the keys of maps.
fn is_like(heap: &Heap, a: Value, b: Value) -> bool {
    let are_like = |a, b| crate::syntax::descend(|| is_like(heap, a, b));
    if let Some((a, b)) = a.entries().zip(b.entries()) {
        let mut others = b.listed(heap);
        return a.len() == b.len()
            && a.listed(heap).into_iter().all(|entry| {
                let partner = others
                    .iter()
                    .position(|it| are_like(entry.key, it.key) && are_like(entry.value, it.value));
                partner.map(|at| others.swap_remove(at)).is_some()
            });
    } else if a.length().is_none() {
        return is_same(heap, a, b);
    }
    (a.length(), heap.constructor(a)) == (b.length(), heap.constructor(b))
        && heap.elements(a).zip(heap.elements(b)).all(|(a, b)| are_like(a, b))
}
