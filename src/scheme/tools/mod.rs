//! Scheme as a tenant of the workbench: its meanings, its generator and its printer. The linker and
//! the REPL are here too.

pub(crate) mod builtins;
pub(crate) mod costs;
mod direct;
mod generate;
mod meaning;
pub(crate) mod repl;
mod session;
mod trace;
mod unparse;

pub(crate) use session::Session;

use crate::Registry;

/// The extension of the front end that reads Scheme.
pub(crate) const EXTENSION: &str = "scm";

const EVALUATED: [&str; 10] = [
    "core",
    "hoisted",
    "denested",
    "allocated",
    "flat",
    "de-bruijn",
    "watermarked",
    "closed",
    "lifted",
    "upvalued",
];

pub(super) fn register(registry: &mut Registry) {
    for language in EVALUATED {
        registry.meaning(language, meaning::Reference);
    }
    registry
        .meaning("bytecode", meaning::Bytecode)
        .generator("surface", generate::Programs)
        .examiner("surface", direct::Direct)
        .printer("surface", unparse::Source);
}
