//! Text and trees: source files, diagnostics, the arena, and the S-expression reader.
//!
//! This is the bottom layer. It knows nothing of languages or passes.

mod atom;
mod decode;
mod diagnostic;
mod files;
pub(crate) mod numeral;
pub(crate) mod reader;
mod source;
mod symbol;
pub(crate) mod token;
mod tree;
pub(crate) mod yaml;

pub use atom::Atom;
pub(crate) use atom::{write_character, write_float, write_string, write_symbol};
pub(crate) use decode::{decode, encode_like, unify_line_ends};
pub use diagnostic::Diagnostic;
pub(crate) use diagnostic::{closest, count, listing};
pub(crate) use files::{Desk, canonical, files_at, path_from, read_file};
pub(crate) use source::Copied;
pub use source::{Location, Source, Sources, Span};
pub use symbol::Symbol;
pub(crate) use token::{impostor, split_index};
#[doc(hidden)]
pub use tree::Tag;
pub use tree::{Local, Node, Tree};

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
#[inline]
pub(crate) fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
