//! The tools: running a program, and looking at what passes do to it. They know no language by
//! name. They return text and diagnostics, and leave the printing to `cli`.

mod behaviour;
mod bench;
pub(crate) mod blame;
pub(crate) mod check;
pub(crate) mod compare;
mod culprit;
mod declared;
pub(crate) mod diff;
pub(crate) mod dump;
pub(crate) mod editor;
pub(crate) mod explore;
pub(crate) mod fuzz;
pub(crate) mod judge;
pub(crate) mod meaning;
pub(crate) mod measure;
pub(crate) mod parallel;
pub(crate) mod profile;
mod programs;
pub(crate) mod prove;
pub(crate) mod reduce;
pub(crate) mod report;
pub(crate) mod schedule;
mod shrink;
pub(crate) mod snapshot;
mod stable;
pub(crate) mod starter;
pub(crate) mod table;
mod tenant;
mod update;

pub use behaviour::{Behaviour, End};
pub(crate) use behaviour::{Cost, Streams, Trace};
pub(crate) use bench::{Bench, Limits, Plans};
pub use meaning::Run;
pub(crate) use tenant::{Brief, Case, Examiner, Suite};
pub use tenant::{Generator, Meaning, Order, Printer};
