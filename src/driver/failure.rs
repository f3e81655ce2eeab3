//! A diagnostic, and whose fault it is.

use crate::syntax::Diagnostic;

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
}

impl Failure {
    pub fn program(diagnostic: Diagnostic) -> Self {
        Self { culprit: Culprit::Program, diagnostic }
    }

    pub fn pass(diagnostic: Diagnostic) -> Self {
        Self { culprit: Culprit::Pass, diagnostic }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { culprit: Culprit::Setup, diagnostic }
    }
}
