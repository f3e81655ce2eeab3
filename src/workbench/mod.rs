//! The tools: running a program, and looking at what passes do to it. They return text and
//! diagnostics, and leave the printing to `cli`.

pub(crate) mod blame;
pub(crate) mod builtins;
pub(crate) mod check;
pub(crate) mod compare;
mod culprit;
pub(crate) mod diff;
pub(crate) mod dump;
pub(crate) mod fuzz;
pub(crate) mod judge;
pub(crate) mod meaning;
pub(crate) mod profile;
pub(crate) mod reduce;
pub(crate) mod report;
pub(crate) mod schedule;
mod session;
mod shrink;
pub(crate) mod starter;
mod table;
mod trace;
mod unparse;

pub(crate) use session::{Bench, Session};
