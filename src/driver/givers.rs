//! What can meet a pass's need, beyond a pass of the pipeline that gives that very fact.

use std::sync::Arc;

use super::pass::lists;
use super::{Action, Catalog, Kind, Pass, Registry};

/// Other ways to have a fact, so that a pass can need it without refusing a pipeline that is right.
#[derive(Clone)]
pub(crate) struct StandIn {
    pub fact: &'static str,
    /// A fact that implies it.
    pub stronger: &'static str,
    /// The name and plugin of the built-in pass that gives it. A user's version need not say so.
    pub giver: &'static str,
}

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
        let runs = |plugin: &str| match (&pass.action, self.plugins.get(plugin)) {
            (Action::Plugin(own), Some(other)) => Arc::ptr_eq(own, other),
            _ => false,
        };
        let mut stand_ins = self.stand_ins.iter().filter(|it| it.fact == fact);
        stand_ins.any(|it| pass.name == it.giver || runs(it.giver)) && !lists(&pass.gives, fact)
    }
}

/// The built-in passes that give a fact in a language. This loads them all, so it is for errors.
pub(super) fn built_in(registry: &Arc<Registry>, fact: &str, language: &str) -> Vec<String> {
    let mut catalog = Catalog::new(registry.clone());
    let mut names = catalog.names(Kind::Pass);
    names.retain(|name| {
        catalog.pass(name).is_ok_and(|pass| registry.gives_in_place(&pass, fact, language))
    });
    names
}
