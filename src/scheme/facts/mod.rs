//! The checkers of the facts that hold across several languages, or after every pass. Those of the
//! other facts are rules, in facts/.

mod cells;
pub(super) mod flow;
mod indices;
mod loops;
mod storage;

use super::library;
use crate::driver::{Checker, StandIn};
use crate::lang::{allocated, core};
use crate::syntax::count;
use crate::{Fault, Node, Registry, Symbol};

pub(super) fn register(registry: &mut Registry) {
    registry
        .form_fact("known-primitives", |ir, it: core::form::Prim| {
            known(it.into(), it.name(ir), ir.repeated(it.into(), 1, 0).len())
        })
        .form_fact("known-primitives", |ir, it: allocated::form::FramePrim| {
            known(it.into(), it.name(ir), it.count(ir))
        })
        .form_fact("known-primitives", |ir, it: allocated::form::TailPrim| {
            known(it.into(), it.name(ir), it.count(ir))
        })
        .fact("loops-repeat-last", loops::check)
        .fact("indices-in-range", indices::check)
        .form_fact("storage-in-range", storage::closures_only)
        .fact("storage-in-range", cells::check)
        .fact("storage-in-range", flow::check_cells)
        .add_checker("storage-in-range", Checker::Survey(storage::watched, storage::check))
        .form_fact("procedures-have-frames", flow::needs_no_frame)
        .fact("registers-written-first", flow::check_tree)
        .fact("flow-is-sound", flow::check_listing);
    registry.stand_ins.push(StandIn {
        fact: "reentrant-locals-unassigned",
        stronger: "locals-unassigned",
        giver: "box-reentrant",
    });
}

pub(super) fn require(
    holds: bool,
    node: impl Into<Node>,
    message: impl FnOnce() -> String,
) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::new(node, message())) }
}

fn known(call: Node, name: Symbol, given: usize) -> Result<(), Fault> {
    require(library::accepts(name, given), call, || match library::arity(name) {
        Some(_) => format!("`{name}` cannot take {}", count(given, "operand")),
        None => format!("`{name}` is not a built-in procedure"),
    })
}
