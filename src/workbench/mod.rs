//! The tools: running a program, and looking at what passes do to it. They return text and
//! diagnostics, and leave the printing to `cli`.

pub(crate) mod builtins;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod diff;
pub(crate) mod dump;
pub(crate) mod profile;
pub(crate) mod schedule;
mod session;
mod table;
mod trace;

pub(crate) use session::{Bench, Session};
