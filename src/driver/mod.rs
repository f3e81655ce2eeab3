//! Loads passes and pipelines, orders them, runs them, and checks what each one produces.

mod catalog;
mod chain;
mod compiler;
mod examples;
mod failure;
mod graph;
mod guilt;
mod options;
mod panics;
mod pass;
mod pipeline;
mod plan;
mod program;
mod registry;
mod request;
mod unique;

pub(crate) use catalog::{Catalog, Kind, is_path};
pub(crate) use compiler::{Compiler, Stage};
pub(crate) use examples::try_example;
pub(crate) use failure::{Culprit, Failure};
pub(crate) use pass::{Action, Pass};
pub(crate) use plan::{Plan, Step};
pub(crate) use program::Program;
pub use program::{Artifact, Form};
pub use registry::{Context, Registry, State};
pub(crate) use request::Request;
