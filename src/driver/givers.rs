//! What can meet a pass's need, beyond a pass of the pipeline that gives that very fact.

use super::{Pass, Registry};
use crate::syntax::yaml::lists;

impl Registry {
    /// Whether one fact is enough for a pass that needs another.
    pub(super) fn suffices(&self, given: &str, needed: &str) -> bool {
        given == needed || self.stand_ins.iter().any(|it| it.fact == needed && it.stronger == given)
    }

    pub(super) fn gives_in_place(&self, pass: &Pass, fact: &str, language: &str) -> bool {
        pass.gives.iter().any(|given| self.suffices(&given.name, fact))
            && !pass.changes_language()
            && pass.from.name == language
    }

    /// Whether a pass is a version of a fact's giver that does not declare the fact.
    pub(super) fn gives_undeclared(&self, pass: &Pass, fact: &str) -> bool {
        let mut stand_ins = self.stand_ins.iter().filter(|it| it.fact == fact);
        stand_ins.any(|it| pass.name == it.giver || pass.plugin.as_deref() == Some(it.giver))
            && !lists(&pass.gives, fact)
    }
}
