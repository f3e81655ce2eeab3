//! A data-driven nanopass compiler framework.
#![allow(dead_code, unused_imports)]

mod driver;
mod ir;
mod rules;
mod syntax;

pub use driver::{Artifact, Context, Form, Registry, State};
pub use ir::{Fault, Language, Value, Var, View};
#[doc(hidden)]
pub use ir::{Forms, Nodes};
#[doc(hidden)]
pub use syntax::Tag;
pub use syntax::{Atom, Diagnostic, Local, Location, Node, Source, Sources, Span, Symbol, Tree};

pub mod lang;
