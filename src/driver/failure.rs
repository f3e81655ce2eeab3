//! A diagnostic, and whose fault it is.

use std::path::Path;
use std::sync::Arc;

use crate::syntax::{Diagnostic, Source, Symbol, read_file};

/// Each has its exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Culprit {
    Program = 1,
    /// The command line or a declaration.
    Setup = 2,
    Pass = 3,
}

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub culprit: Culprit,
    pub diagnostic: Diagnostic,
    /// The pass that was running.
    pub pass: Option<Symbol>,
    pub is_panic: bool,
}

impl Failure {
    pub fn program(diagnostic: Diagnostic) -> Self {
        Self { culprit: Culprit::Program, ..diagnostic.into() }
    }

    pub fn pass(diagnostic: Diagnostic) -> Self {
        Self { culprit: Culprit::Pass, ..diagnostic.into() }
    }
}

/// Reads the user's program. A file that is there and cannot be decoded is the program's fault.
pub(crate) fn read_program(path: &Path) -> Result<Arc<Source>, Failure> {
    read_file(path).map_err(|error| {
        if error.place().is_some() { Failure::program(error) } else { error.into() }
    })
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { culprit: Culprit::Setup, diagnostic, pass: None, is_panic: false }
    }
}
