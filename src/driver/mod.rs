//! Loads passes and pipelines, orders them, runs them, and checks what each one produces.

mod catalog;
mod chain;
mod command;
mod compiler;
mod example;
mod failure;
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
mod respan;
mod runs;
mod stage;
mod task;
mod trial;
mod unique;
mod verify;

pub(crate) use catalog::{Catalog, Interpreter, Request, Semantics, is_path};
pub(crate) use command::{Harness, Outcome};
pub(crate) use compiler::{Compiler, Watched, Workspace};
pub(crate) use failure::{Culprit, Failure, read_program};
pub(crate) use kind::Kind;
pub(crate) use listener::{Listener, Remark};
pub(crate) use pass::{Action, Pass};
pub(crate) use pipeline::Member;
pub(crate) use plan::{Plan, Step};
pub use program::{Artifact, Form};
pub(crate) use program::{Program, TEXT};
pub(crate) use registry::{Checker, SearchPath, StandIn, Survey};
pub use registry::{Context, Registry, State};
pub(crate) use stage::Stage;
use task::Task;
pub(crate) use trial::try_example;

pub(crate) use crate::rules::{ClauseId, Lint, Objection, Watch};
