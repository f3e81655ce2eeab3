//! From `hoisted` to bytecode. Every closure strategy shares these passes.

pub(super) mod assemble;
mod dead;
mod emit;
pub(super) mod flatten;
mod frame;
mod liveness;
mod moves;
mod primitives;
mod registers;
mod select;
pub(super) mod tmp_alloc;

use crate::lang::hoisted::Arity;
use crate::{Node, Tree, Value};

/// The required arguments, and whether a list of the rest follows. All these languages share
/// `Arity`.
pub(super) fn parameters(ir: &Tree, arity: impl Into<Node>) -> (usize, bool) {
    match Arity::read(ir, arity.into()) {
        Arity::Exactly(it) => (it.count(ir), false),
        Arity::AtLeast(it) => (it.count(ir), true),
    }
}
