//! The way from a running pass to the user, for what is neither its output nor its failure.

use std::sync::Arc;

use crate::syntax::Diagnostic;

pub(crate) enum Remark {
    /// What a command wrote to its standard error.
    Said(String),
    /// Something is amiss with the pass, and not with the program.
    Warning(Diagnostic),
}

/// The default hears nothing.
#[derive(Clone, Default)]
pub(crate) struct Listener(Option<Arc<dyn Fn(Remark) + Send + Sync>>);

impl Listener {
    pub fn new(hear: impl Fn(Remark) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(hear)))
    }

    pub(super) fn hear(&self, remark: Remark) {
        if let Some(hear) = &self.0 {
            hear(remark);
        }
    }
}
