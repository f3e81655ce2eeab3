//! Starts the engine on a program.

use super::builtins;
use super::dice::Dice;
use super::loaded::Rules;
use super::run::{Block, Finished, Interpretation, Machine, Occasion, Outside};
use crate::syntax::{Diagnostic, Node, Tree};

impl Rules {
    /// Runs the pass on a program.
    pub fn apply(&self, tree: &mut Tree, items: &[Node], occasion: Occasion) -> Finished {
        let mut machine = self.machine(tree, items, occasion);
        let items = machine.program();
        machine.finish(items)
    }

    /// Runs a program by the meaning that these rules are.
    pub fn interpret(
        &self,
        tree: &mut Tree,
        items: &[Node],
        occasion: Occasion,
        outside: Outside,
    ) -> Interpretation {
        self.machine(tree, items, occasion).interpret(outside)
    }

    /// Has the generator that these rules are write a program.
    pub fn generate(
        &self,
        tree: &mut Tree,
        dice: Dice,
        size: usize,
        occasion: Occasion,
    ) -> Finished {
        let mut machine = self.machine(tree, &[], occasion);
        let items = machine.generate(dice, size);
        machine.finish(items)
    }

    /// The blocks of a program, by the graph that these rules are.
    pub fn draw(
        &self,
        tree: &mut Tree,
        items: &[Node],
        occasion: Occasion,
    ) -> Result<Vec<Block>, Diagnostic> {
        self.machine(tree, items, occasion).draw()
    }

    pub(super) fn machine<'a, 'o: 'a>(
        &'a self,
        tree: &'a mut Tree,
        items: &'a [Node],
        occasion: Occasion<'o>,
    ) -> Machine<'a> {
        Machine::new(self, builtins::table(), tree, items, occasion)
    }
}
