//! A diagnostic, and whose fault it is.

use crate::syntax::{Diagnostic, Symbol};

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

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { culprit: Culprit::Setup, diagnostic, pass: None, is_panic: false }
    }
}
