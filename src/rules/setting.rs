//! What rules are loaded with.

use std::sync::Arc;

use super::registered::Functions;
use crate::ir::Language;
use crate::syntax::{Atom, Source, Symbol};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    /// Plain rules, with calls in parentheses.
    One,
    /// Functions, with calls in braces.
    Two,
}

/// The order in which plain rules rewrite nodes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// Children first, each node once.
    Once,
    /// Children first, until no rule matches anywhere.
    Fixpoint,
    /// Parents first; what a pattern's variables matched is rewritten afterwards.
    TopDown,
}

/// What rules are checked against.
pub(crate) struct Setting<'a> {
    pub format: Format,
    pub from: &'a Arc<Language>,
    pub to: &'a Arc<Language>,
    pub strategy: Strategy,
    pub functions: &'a Functions,
    /// The pass's options with their defaults. Rules see them as variables.
    pub options: &'a [(Symbol, Atom)],
    /// The texts of the files of functions that the pass uses.
    pub shared: &'a [Arc<Source>],
    pub examples: &'a [Example],
    /// The productions that earlier passes are known to remove.
    pub absent: &'a [Symbol],
}

/// A call to one function, for `test`.
pub(crate) struct Example {
    pub call: Arc<Source>,
    pub expected: Option<Arc<Source>>,
}
