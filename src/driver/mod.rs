//! Loads passes and pipelines, orders them, runs them, and checks what each one produces.

mod catalog;
mod chain;
mod command;
mod compiler;
mod examples;
mod failure;
mod folding;
mod givers;
mod grammar;
mod graph;
mod guilt;
mod inspection;
mod json;
mod kind;
mod listener;
mod options;
pub(crate) mod panics;
mod pass;
mod pipeline;
mod plan;
mod program;
mod registry;
mod request;
mod respan;
mod runs;
mod shared;
mod unique;

pub(crate) use catalog::{Catalog, is_path};
pub(crate) use compiler::{Compiler, Stage, Watched, Workspace};
pub(crate) use examples::try_example;
pub(crate) use failure::{Culprit, Failure, read_program};
pub(crate) use givers::StandIn;
pub(crate) use kind::Kind;
pub(crate) use listener::{Listener, Remark};
pub(crate) use pass::{Action, Pass};
pub(crate) use pipeline::Member;
pub(crate) use plan::{Plan, Step};
pub(crate) use program::Program;
pub use program::{Artifact, Form};
pub(crate) use registry::{Checker, Evaluator, Survey};
pub use registry::{Context, Registry, State};
pub(crate) use request::Request;

pub(crate) use crate::rules::{ClauseId, Lint, Objection, Watch};
