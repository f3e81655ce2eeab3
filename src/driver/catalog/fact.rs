//! A fact whose checker is written as rules.

use std::sync::Arc;

use super::{Catalog, file_for, folder_of};
use crate::driver::{Checker, Kind, Pass};
use crate::syntax::Diagnostic;
use crate::syntax::yaml::Named;

impl Catalog {
    /// A pass that only runs the checker, so that it is loaded and its examples run.
    pub fn fact_as_pass(&mut self, name: &str) -> Result<Arc<Pass>, Diagnostic> {
        self.load(
            Kind::Fact,
            name,
            |it| &mut it.facts,
            |yaml, catalog| {
                // Its own language may list it.
                Arc::make_mut(&mut catalog.registry)
                    .facts
                    .entry(yaml.require("name")?.name()?.name)
                    .or_default();
                let pass = Pass::of_checker(yaml, catalog)?;
                if let Some(rules) = pass.rules_shared() {
                    catalog.warnings.extend(rules.warnings.clone());
                    let checker = Checker::Rules { rules, limit_scale: pass.limit_scale };
                    Arc::make_mut(&mut catalog.registry)
                        .facts
                        .insert(pass.name.clone(), vec![checker]);
                }
                Ok(pass)
            },
        )
        .inspect_err(|_| _ = Arc::make_mut(&mut self.registry).facts.remove(name))
    }

    /// Makes sure that the registry has a fact, from Rust or from a file.
    pub(super) fn require_fact(&mut self, fact: &Named) -> Result<(), Diagnostic> {
        if self.registry.facts.contains_key(&fact.name) {
            return Ok(());
        }
        let declared = self.names(Kind::Fact);
        if declared.contains(&fact.name) || file_for(&fact.name, folder_of(&fact.place)).is_some() {
            let name = self.resolve_at(Kind::Fact, fact)?;
            self.fact_as_pass(&name)?;
        }
        match self.registry.facts.contains_key(&fact.name) {
            true => Ok(()),
            false => {
                let known = self.registry.facts.keys().chain(&declared);
                Err(fact.place.mark(Diagnostic::unknown("fact", &fact.name, known)))
            }
        }
    }
}
