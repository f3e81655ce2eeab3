//! What a command or a grammar has to know of the pass that it works for.

use crate::ir::Language;
use crate::syntax::yaml::Place;
use crate::syntax::{Atom, Symbol};

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub name: &'a str,
    pub to: &'a Language,
    /// The pass's declaration.
    pub place: &'a Place,
    pub options: &'a [(Symbol, Atom)],
    pub limit_scale: usize,
}
