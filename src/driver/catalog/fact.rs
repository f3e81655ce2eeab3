//! A fact whose checker is written as rules.

use std::sync::Arc;

use super::shared::{add_used, rules_text};
use super::{Catalog, file_for, folder_of};
use crate::driver::{Action, Checker, Kind, Pass};
use crate::ir::{Language, Production};
use crate::rules::{Role, Rules, Setting};
use crate::syntax::yaml::{Named, Yaml};
use crate::syntax::{Diagnostic, Source};

impl Catalog {
    /// A pass that only runs the checker, so that it is loaded and its examples run.
    pub fn fact_as_pass(&mut self, name: &str) -> Result<Arc<Pass>, Diagnostic> {
        let is_rust = |checker: &Checker| !matches!(checker, Checker::Rules { .. });
        if self.registry.facts.get(name).is_some_and(|it| it.iter().any(is_rust)) {
            let place = self.document(Kind::Fact, name)?.root().require("name")?.place;
            return Err(place
                .error(format!("the fact `{name}` is built in"))
                .help("rename this one"));
        }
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
                if let Action::Rules(rules) = &pass.action {
                    catalog.warnings.extend(rules.warnings.clone());
                    let checker =
                        Checker::Rules { rules: rules.clone(), limit_scale: pass.limit_scale };
                    Arc::make_mut(&mut catalog.registry)
                        .facts
                        .insert(pass.name.clone(), vec![checker]);
                }
                Ok(pass)
            },
        )
        .inspect_err(|_| _ = Arc::make_mut(&mut self.registry).facts.remove(name))
    }

    /// The texts of the facts that one extends and of the files that those use, the nearest first.
    pub(super) fn inherited_checkers(
        &mut self,
        fact: &Yaml,
    ) -> Result<Vec<Arc<Source>>, Diagnostic> {
        let Some(parent) = fact.get("extends") else { return Ok(vec![]) };
        let name = self.resolve_at(Kind::Fact, &parent.reference()?)?;
        // Loading it shows whether it extends itself.
        self.fact_as_pass(&name)?;
        self.checker_texts(&name)
    }

    fn checker_texts(&mut self, name: &str) -> Result<Vec<Arc<Source>>, Diagnostic> {
        let document = self.document(Kind::Fact, name)?;
        let mut texts = vec![rules_text(&document.root().require("checker")?, "checker")?];
        texts.extend(self.inherited_checkers(&document.root())?);
        add_used(&document.root(), self, &mut texts).map(|()| texts)
    }

    /// Reads the checker of an inherited fact again, in a language that has replaced some of the forms
    /// that it was written for. If it does not fit there, it stays as it is.
    pub(super) fn adapt_fact(
        &mut self,
        name: &str,
        language: &Arc<Language>,
    ) -> Result<(), Diagnostic> {
        let [Checker::Rules { rules, limit_scale }, ..] = &self.registry.facts[name][..] else {
            return Ok(());
        };
        let mut ancestors =
            std::iter::successors(language.parent.as_ref(), |it| it.parent.as_ref());
        let is_replaced = |old: &Arc<Production>| {
            language.production(old.name.as_str()).is_some_and(|it| it.tag != old.tag)
        };
        let limit_scale = *limit_scale;
        if self.is_built_in(Kind::Fact, name)
            || !ancestors.any(|it| it.name == rules.from.name)
            || !rules.from.productions().any(is_replaced)
            || !self.adapted_facts.insert([name.into(), language.name.clone()])
        {
            return Ok(());
        }
        let texts = self.checker_texts(name)?;
        let setting = Setting {
            inherited: &texts,
            ..Setting::plain(Role::Checker, language, &self.registry.functions)
        };
        if let Ok(rules) = Rules::load(Source::new("", ""), &setting) {
            let checkers = Arc::make_mut(&mut self.registry).facts.entry(name.into()).or_default();
            checkers.push(Checker::Rules { rules: rules.into(), limit_scale });
        }
        Ok(())
    }

    /// Makes sure that the registry has a fact, from Rust or from a file.
    pub(super) fn require_fact(&mut self, fact: &Named) -> Result<(), Diagnostic> {
        if self.registry.facts.contains_key(&fact.name) {
            return Ok(());
        }
        let declared = self.names(Kind::Fact);
        if declared.contains(&fact.name) || file_for(&fact.name, folder_of(&fact.place)).is_some() {
            let name = self.resolve_at(Kind::Fact, fact)?;
            if name != fact.name {
                let message = format!("the file for the fact `{}` declares `{name}`", fact.name);
                let declared =
                    self.document(Kind::Fact, &name)?.root().require("name")?.place.locate();
                return Err(fact.place.error(message).at(declared, "its name"));
            }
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
