//! Starts the engine on a program.

use super::builtins;
use super::loaded::Rules;
use super::run::{Finished, Machine, Occasion};
use crate::syntax::{Node, Tree};

impl Rules {
    /// Runs the pass on a program.
    pub fn apply(&self, tree: &mut Tree, items: &[Node], occasion: Occasion) -> Finished {
        let Occasion { pass, options, scale, names, restriction, watch } = occasion;
        let occasion = Occasion { pass, options, scale, names, restriction, watch };
        let mut machine = Machine::new(self, builtins::table(), tree, items, occasion);
        let items = machine.program();
        machine.finish(items)
    }
}
