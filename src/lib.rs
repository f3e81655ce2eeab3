//! A data-driven nanopass compiler framework.
//!
//! Most passes are YAML rules and need no Rust. This library is for the rest: it lets a program
//! add plugins, facts, functions and declarations to a [`Registry`], and then be the whole
//! `nanodrive` command with those built in.
//!
//! ```
//! use nanodrive::lang::core::{Build, Expr, Top, form};
//! use nanodrive::{Context, Diagnostic, Registry, Tree};
//!
//! /// (app (lambda (x) body) e)  =>  (let ((x e)) body)
//! fn direct_call(ir: &mut Tree, call: form::App) -> Option<Expr> {
//!     let Expr::Lambda(callee) = call.operator(ir) else { return None };
//!     let (params, operands) = (callee.params(ir), call.operands(ir));
//!     // A wrong argument count has to fail at run time, so that call stays.
//!     (params.len() == operands.len() && callee.rest(ir).is_none())
//!         .then(|| ir.let_(&params, &operands, callee.body(ir)))
//! }
//!
//! fn direct_calls(context: &mut Context, items: Vec<Top>) -> Result<Vec<Top>, Diagnostic> {
//!     Ok(items.into_iter().map(|item| context.ir.rewrite(item, &mut direct_call)).collect())
//! }
//!
//! const DECLARATION: &str = "
//! name: direct-call
//! from: core
//! plugin: direct-call
//! examples:
//!   - in: (app (lambda (x) x) y)
//!     out: (let ((x y)) x)
//! ";
//!
//! let mut registry = Registry::bundled();
//! registry.plugin("direct-call", direct_calls).file("passes/direct-call.yaml", DECLARATION);
//! assert_eq!(nanodrive::run(registry, ["test", "direct-call"]), 0);
//! ```
//!
//! A real program ends with [`main`] instead, which takes its own command line.

#[cfg(not(framework_only))]
mod cli;
mod driver;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod ir;
#[cfg(not(framework_only))]
pub mod lang;
mod rules;
#[cfg(not(framework_only))]
mod scheme;
mod syntax;
#[cfg(not(framework_only))]
mod vm;
mod workbench;

#[cfg(not(framework_only))]
pub use cli::{main, run};
pub use driver::{Artifact, Context, Form, Registry, State};
pub use ir::{Fault, Table, Value, Var, View};
pub use syntax::{Atom, Diagnostic, Local, Location, Node, Source, Sources, Span, Symbol, Tree};
pub use workbench::{Behaviour, End, Generator, Meaning, Order, Printer, Run};
// For generated views and the binary. These may change in any release.
#[cfg(not(framework_only))]
#[doc(hidden)]
pub use vm::Allocator;
#[doc(hidden)]
pub use {ir::Forms, ir::Nodes, syntax::Tag};
