//! A data-driven nanopass compiler framework.

mod cli;
mod driver;
mod ir;
mod plugins;
mod rules;
mod syntax;
mod vm;
mod workbench;

pub use cli::main;
pub use driver::{Artifact, Context, Form, Registry, State};
pub use ir::{Fault, Language, Table, Value, Var, View};
#[doc(hidden)]
pub use ir::{Forms, Nodes};
#[doc(hidden)]
pub use syntax::Tag;
pub use syntax::{Atom, Diagnostic, Local, Location, Node, Source, Sources, Span, Symbol, Tree};

pub mod lang;
