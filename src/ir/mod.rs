//! Languages, and everything that follows from their declarations: parsing, printing,
//! validation, scope, and typed views for Rust.

mod ambiguity;
mod binding;
mod carry;
pub(crate) mod codegen;
mod declare;
mod describe;
mod kinds;
mod language;
mod layout;
mod names;
mod parse;
mod patterns;
mod print;
mod scope;
mod scoped;
mod shape;
mod substitute;
mod table;
mod validate;
mod view;
mod words;

pub(crate) use binding::{Binding, Reach, Repetition, Step, in_scope_order};
pub(crate) use carry::Carry;
pub(crate) use declare::{declare, parent_of};
pub(crate) use kinds::Kinds;
pub(crate) use language::Language;
pub(crate) use language::{Nonterminal, Production};
pub(crate) use layout::Layout;
pub(crate) use scoped::Scoped;
pub(crate) use shape::{Field, Group, Role, Shape, Sort, index_at};
pub use table::Table;
pub use validate::Fault;
pub(crate) use validate::{Problem, Validator};
#[doc(hidden)]
pub use view::{Forms, Nodes};
pub use view::{Value, Var, View};
