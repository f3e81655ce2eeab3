//! Reads what a language declares for the tools: its meaning, its generator and its printer.
//! A compilation needs none of them, so they are loaded only on request.

use std::sync::Arc;

use super::Catalog;
use super::shared::{rules_text, used_by};
use crate::driver::command::Harness;
use crate::driver::{Kind, Pass};
use crate::ir::Language;
use crate::rules::{Format, Role, Rules, Setting, Strategy};
use crate::syntax::yaml::Yaml;
use crate::syntax::{Diagnostic, Source};

#[derive(Default)]
pub(crate) struct Semantics {
    pub interpreter: Option<Interpreter>,
    pub generator: Option<Rules>,
    pub printer: Option<Arc<Pass>>,
}

pub(crate) enum Interpreter {
    Rules(Box<Rules>),
    Command(Harness),
}

impl Catalog {
    pub fn semantics(&mut self, language: &Arc<Language>) -> Result<Semantics, Diagnostic> {
        let document = self.document(Kind::Language, &language.name)?;
        let (yaml, mut semantics) = (document.root(), Semantics::default());
        if let Some(meaning) =
            yaml.get("meaning").filter(|it| it.is_mapping() || language.is_opaque)
        {
            yaml.require_format_2(&meaning)?;
            semantics.interpreter = Some(match language.is_opaque {
                true => Interpreter::Command(Harness::declare(&meaning)?),
                false => Interpreter::Rules(Box::new(self.rules_under(
                    "meaning",
                    &meaning,
                    Role::Meaning,
                    language,
                )?)),
            });
        }
        if let Some(generator) = yaml.get("generator") {
            yaml.require_format_2(&generator)?;
            semantics.generator =
                Some(self.rules_under("generator", &generator, Role::Generator, language)?);
        }
        if let Some(printer) = yaml.get("printer") {
            yaml.require_format_2(&printer)?;
            let name = self.resolve_at(Kind::Pass, &printer.reference()?)?;
            let pass = self.pass(&name)?;
            if pass.from.name != language.name || !pass.to.is_opaque {
                let message = format!("pass `{name}` does not go from `{}` to text", language.name);
                return Err(printer.place.error(message));
            } else if pass.runs_command() && !self.is_named(&name) {
                return Err(pass.unasked_command());
            }
            semantics.printer = Some(pass);
        }
        Ok(semantics)
    }

    /// With all that the languages that it extends have under the same key.
    fn rules_under(
        &mut self,
        key: &str,
        yaml: &Yaml,
        role: Role,
        language: &Arc<Language>,
    ) -> Result<Rules, Diagnostic> {
        let (mut shared, mut inherited) = (Vec::new(), Vec::new());
        let own = self.text_and_uses(yaml, &mut shared)?;
        for ancestor in std::iter::successors(language.parent.as_ref(), |it| it.parent.as_ref()) {
            let document = self.document(Kind::Language, &ancestor.name)?;
            if let Some(theirs) = document.root().get(key).filter(Yaml::is_mapping) {
                inherited.push(self.text_and_uses(&theirs, &mut shared)?);
            }
        }
        let setting = Setting {
            format: Format::Two,
            role,
            inherited: &inherited,
            from: language,
            to: language,
            strategy: Strategy::Once,
            functions: &self.registry.functions,
            options: &[],
            shared: &shared,
            examples: &[],
            absent: &[],
        };
        let rules = Rules::load(own, &setting)?;
        self.warnings.extend(rules.warnings.clone());
        Ok(rules)
    }

    fn text_and_uses(
        &mut self,
        yaml: &Yaml,
        shared: &mut Vec<Arc<Source>>,
    ) -> Result<Arc<Source>, Diagnostic> {
        yaml.allow_keys(&["rules", "uses"])?;
        for text in used_by(yaml, self)? {
            if !shared.iter().any(|known| Arc::ptr_eq(known, &text)) {
                shared.push(text);
            }
        }
        rules_text(&yaml.require("rules")?, "rules")
    }
}
