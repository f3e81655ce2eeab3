//! The register VM and its run-time system. It knows nothing of passes.
//!
//! Two invariants carry all the `unsafe` code here:
//! - **Values are valid.** A pointer [`Value`] points at a whole object of its tag. The collector
//!   runs only between instructions, when every value is in a root, so Rust code may hold values
//!   freely for the length of one primitive and never longer.
//! - **Code is verified.** A module is linked only after `code::verify` has passed it.
//!
//! Whatever needs more than these two is checked, or is an `unsafe fn` that says what it needs.

#![allow(unsafe_code, reason = "the collector and the dispatch loop work on raw memory")]

pub(crate) mod code;
mod datum;
mod equal;
mod fault;
mod machine;
mod memory;
mod number;
mod object;
mod port;
pub(crate) mod primitive;
mod print;
mod runtime;
mod upvalue;
mod value;
mod world;

pub(crate) use fault::{Cause, Fault, Outcome, Trouble, written_name};
pub(crate) use machine::{
    BUILT_IN, Counts, Crash, Ending, Frame, Host, Limits, Machine, PROCEDURES,
};
pub use memory::Allocator;
pub(crate) use number::respelled;
pub(crate) use object::{Kind, Pair};
pub(crate) use print::Style;
pub(crate) use runtime::{Register, Runtime};
pub(crate) use value::Value;
pub(crate) use world::World;
