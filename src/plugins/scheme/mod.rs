//! The Scheme front end, apart from the expander: reading, the built-ins, and undefined names.

pub(crate) mod library;
pub(super) mod recognise;
pub(super) mod undefined;

use rustc_hash::FxHashSet;

use crate::syntax::reader;
use crate::{Context, Diagnostic, Node, Span, Symbol};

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
struct Defined(FxHashSet<Symbol>);

/// `parse`: from `text` to `datum`.
pub(super) fn parse(context: &mut Context, text: Span) -> Result<Vec<Node>, Diagnostic> {
    reader::read_span(context.ir, text, false)
}
