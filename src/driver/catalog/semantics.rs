//! Reads what a language declares for the tools: its meaning, generator, printer and graph.
//! A compilation needs none of them, so they are loaded only on request.

use std::sync::Arc;

use super::Catalog;
use super::shared::{add_used, rules_text, used_by};
use crate::driver::command::Harness;
use crate::driver::{Kind, Pass};
use crate::ir::Language;
use crate::rules::{Role, Rules, Setting};
use crate::syntax::Diagnostic;
use crate::syntax::yaml::Yaml;

pub(crate) enum Interpreter {
    Rules(Box<Rules>),
    Command(Harness),
}

impl Catalog {
    pub fn interpreter(
        &mut self,
        language: &Arc<Language>,
    ) -> Result<Option<Interpreter>, Diagnostic> {
        let document = self.document(Kind::Language, &language.name)?;
        let yaml = document.root();
        let Some(meaning) = yaml.get("meaning").filter(|it| it.is_mapping() || language.is_opaque)
        else {
            return Ok(None);
        };
        yaml.require_format_2(&meaning)?;
        if language.is_opaque {
            return Ok(Some(Interpreter::Command(Harness::declare(&meaning)?)));
        }
        let rules = self.rules_under("meaning", &meaning, Role::Meaning, language)?;
        Ok(Some(Interpreter::Rules(Box::new(rules))))
    }

    pub fn generator(&mut self, language: &Arc<Language>) -> Result<Option<Rules>, Diagnostic> {
        let document = self.document(Kind::Language, &language.name)?;
        let Some(generator) = document.root().get("generator") else { return Ok(None) };
        document.root().require_format_2(&generator)?;
        self.rules_under("generator", &generator, Role::Generator, language).map(Some)
    }

    /// Without one of its own, a language has that of the nearest ancestor, if it fits.
    pub fn graph(&mut self, language: &Arc<Language>) -> Result<Option<Rules>, Diagnostic> {
        for owner in std::iter::successors(Some(language), |it| it.parent.as_ref()) {
            let document = self.document(Kind::Language, &owner.name)?;
            let Some(graph) = document.root().get("graph") else { continue };
            document.root().require_format_2(&graph)?;
            let rules = self.rules_under("graph", &graph, Role::Graph, language);
            return if owner.name == language.name { rules.map(Some) } else { Ok(rules.ok()) };
        }
        Ok(None)
    }

    pub fn printer(&mut self, language: &Language) -> Result<Option<Arc<Pass>>, Diagnostic> {
        let document = self.document(Kind::Language, &language.name)?;
        let Some(printer) = document.root().get("printer") else { return Ok(None) };
        document.root().require_format_2(&printer)?;
        let name = self.resolve_at(Kind::Pass, &printer.reference()?)?;
        let pass = self.pass(&name)?;
        if pass.from.name != language.name || !pass.to.is_opaque {
            let message = format!("pass `{name}` does not go from `{}` to text", language.name);
            return Err(printer.place.error(message));
        } else if pass.runs_command() && !self.is_named(&name) {
            return Err(pass.unasked_command());
        }
        Ok(Some(pass))
    }

    /// With all that the languages that it extends have under the same key, in place or in files.
    /// Without `rules`, the first file that it uses has them.
    fn rules_under(
        &mut self,
        key: &str,
        yaml: &Yaml,
        role: Role,
        language: &Arc<Language>,
    ) -> Result<Rules, Diagnostic> {
        yaml.allow_keys(&["rules", "uses"])?;
        let (mut shared, mut inherited) = (used_by(yaml, self)?, Vec::new());
        let own = match yaml.get("rules") {
            None if !shared.is_empty() => shared.remove(0),
            _ => rules_text(&yaml.require("rules")?, "rules")?,
        };
        let parent = language.parent.as_ref().filter(|_| role != Role::Graph);
        for ancestor in std::iter::successors(parent, |it| it.parent.as_ref()) {
            let document = self.document(Kind::Language, &ancestor.name)?;
            let Some(theirs) = document.root().get(key).filter(Yaml::is_mapping) else { continue };
            inherited.extend(theirs.get("rules").map(|it| rules_text(&it, "rules")).transpose()?);
            add_used(&theirs, self, &mut inherited)?;
        }
        inherited.retain(|text| !shared.iter().chain([&own]).any(|it| Arc::ptr_eq(it, text)));
        let plain = Setting::plain(role, language, &self.registry.functions);
        let setting = Setting { inherited: &inherited, shared: &shared, ..plain };
        let rules = Rules::load(own, &setting)?;
        self.warnings.extend(rules.warnings.clone());
        Ok(rules)
    }
}
