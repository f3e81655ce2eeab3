//! What the engine knows of a built-in function.

use super::{Machine, Outcome};
use crate::rules::value::Value;

pub(in crate::rules) struct Builtin {
    pub name: &'static str,
    pub signature: &'static str,
    pub about: &'static str,
    pub run: fn(&mut Machine, &[Value]) -> Outcome,
}
