//! Part of `storage-in-range`: on every path, `bind-cell` comes before any other use of its cell.
//!
//! This is the check for trees; `flow` has the one for listings. No cell is ever unbound again, so
//! the way back to the start of a loop adds nothing.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::require;
use crate::lang::allocated;
use crate::lang::hoisted::{Expr, form};
use crate::{Fault, Node, Tree, View};

pub(super) fn may_use_cells(ir: &Tree, item: Node) -> bool {
    ir.may_hold::<form::Cell>(item)
        || ir.may_hold::<form::SetCell>(item)
        || ir.may_hold::<form::OpenCell>(item)
}

pub(super) fn unbound(cell: usize) -> String {
    format!("cell {cell} may be used before it is bound")
}

pub(super) fn check(ir: &Tree, entry: form::Entry) -> Result<(), Fault> {
    match may_use_cells(ir, entry.into()) {
        true => Walk::default().parts(ir, entry.into()),
        false => Ok(()),
    }
}

#[derive(Default)]
struct Walk {
    /// In the order that they were first bound.
    bound: IndexSet<usize, FxBuildHasher>,
    is_unreachable: bool,
}

impl Walk {
    fn expr(&mut self, ir: &Tree, node: Node) -> Result<(), Fault> {
        if self.is_unreachable {
            return Ok(());
        }
        let expr = Expr::view(ir, node);
        if let Some(Expr::If(it)) = expr {
            return self.branches(ir, it);
        }
        self.parts(ir, node)?;
        match expr {
            Some(Expr::BindCell(it)) => _ = self.bound.insert(it.index(ir)),
            Some(Expr::Cell(it)) => self.require_bound(node, it.index(ir))?,
            Some(Expr::SetCell(it)) => self.require_bound(node, it.index(ir))?,
            Some(Expr::OpenCell(it)) => self.require_bound(node, it.index(ir))?,
            Some(Expr::Again(_)) => self.is_unreachable = true,
            _ => self.is_unreachable |= allocated::form::Restart::view(ir, node).is_some(),
        }
        Ok(())
    }

    /// Every form but `if` evaluates its parts in the order that they are written.
    fn parts(&mut self, ir: &Tree, node: Node) -> Result<(), Fault> {
        let mut outcome = Ok(());
        ir.each_child(node, &mut |part| {
            if outcome.is_ok() {
                outcome = self.expr(ir, part);
            }
        });
        outcome
    }

    fn branches(&mut self, ir: &Tree, form: form::If) -> Result<(), Fault> {
        // The three languages have this form in common, but not the sorts of its parts.
        let [test, then, otherwise] = [0, 1, 2].map(|index| ir.child(form.into(), index));
        let walk = |this: &mut Self, part| ir.deeper(part, || this.expr(ir, part));
        walk(self, test)?;
        let (before, was_unreachable) = (self.bound.len(), self.is_unreachable);
        walk(self, then)?;
        let in_then = self.bound.split_off(before);
        let then_leaves = std::mem::replace(&mut self.is_unreachable, was_unreachable);
        walk(self, otherwise)?;
        let in_else = self.bound.split_off(before);
        match (then_leaves, self.is_unreachable) {
            (true, _) => self.bound.extend(in_else),
            (false, true) => self.bound.extend(in_then),
            (false, false) => self.bound.extend(in_then.intersection(&in_else)),
        }
        self.is_unreachable &= then_leaves;
        Ok(())
    }

    fn require_bound(&self, node: Node, cell: usize) -> Result<(), Fault> {
        require(self.bound.contains(&cell), node, || unbound(cell))
    }
}
