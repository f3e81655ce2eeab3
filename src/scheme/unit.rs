//! The pieces in which Scheme is compiled.

use rustc_hash::FxHashSet;

use crate::Symbol;

/// What is being compiled. The plugins find this in the context's state.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Unit {
    /// A whole program.
    #[default]
    Program,
    /// Definitions of the built-in library.
    Library,
    /// An input at the REPL, or one for `eval` in the interaction environment.
    Interactive,
    /// An input for `eval`, in the environment of an `(import ...)` form.
    Evaluated { imports: String },
}

/// The globals that the program has defined or assigned so far, in any unit.
#[derive(Default)]
pub(super) struct Defined(pub FxHashSet<Symbol>);
