//! The checkers of the facts that the bundled languages and passes name.

mod bindings;
pub(super) mod flow;
pub(super) mod loops;
mod storage;

use super::scheme::library;
use crate::lang::{allocated, core};
use crate::syntax::count;
use crate::{Fault, Node, Registry, Symbol, Tree, View};

pub(super) fn register(registry: &mut Registry) {
    registry
        .fact("known-primitives", known_primitives)
        .fact("loops-repeat-last", loops::check)
        .fact("letrec-binds-lambdas", bindings::letrec_binds_lambdas)
        .fact("locals-unassigned", bindings::locals_unassigned)
        .program_fact("storage-in-range", storage::check)
        .fact("registers-written-first", flow::check_tree)
        .fact("flow-is-sound", flow::check_listing);
}

/// The first fault that `check` finds in any `V` of a subtree.
pub(super) fn each<V: View>(
    ir: &Tree,
    root: impl Into<Node>,
    mut check: impl FnMut(V) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut outcome = Ok(());
    ir.visit(root, &mut |view| {
        if outcome.is_ok() {
            outcome = check(view);
        }
    });
    outcome
}

pub(super) fn require(
    holds: bool,
    node: impl Into<Node>,
    message: impl FnOnce() -> String,
) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::new(node, message())) }
}

fn known_primitives(ir: &Tree, item: Node) -> Result<(), Fault> {
    let check = |node: Node, name: Symbol, given: usize| {
        require(library::accepts(name, given), node, || match library::arity(name) {
            Some(_) => format!("`{name}` cannot take {}", count(given, "operand")),
            None => format!("`{name}` is not a built-in procedure"),
        })
    };
    each(ir, item, |it: core::form::Prim| {
        check(it.into(), it.name(ir), ir.repeated(it.into(), 1, 0).len())
    })?;
    each(ir, item, |it: allocated::form::FramePrim| check(it.into(), it.name(ir), it.count(ir)))?;
    each(ir, item, |it: allocated::form::TailPrim| check(it.into(), it.name(ir), it.count(ir)))
}
