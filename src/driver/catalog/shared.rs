//! A file of functions that several passes use.

use std::sync::Arc;

use super::Catalog;
use crate::driver::Kind;
use crate::rules::Format;
use crate::syntax::yaml::Yaml;
use crate::syntax::{Diagnostic, Source};

const KEYS: &[&str] = &["format", "name", "about", "from", "to", "uses", "functions", "examples"];

/// It is checked anew in the languages of each pass that uses it, so only its text is kept.
pub(crate) struct Shared {
    /// Its own text, and then those of the files that it uses.
    texts: Vec<Arc<Source>>,
}

impl Shared {
    pub(super) fn declare(yaml: &Yaml, catalog: &mut Catalog) -> Result<Shared, Diagnostic> {
        yaml.allow_keys(KEYS)?;
        let functions = yaml.require("functions")?;
        yaml.require_format_2(&functions)?;
        let own = rules_text(&functions, "functions")?;
        Ok(Shared { texts: [vec![own], used_by(yaml, catalog)?].concat() })
    }

    pub(super) fn texts(&self) -> &[Arc<Source>] {
        &self.texts
    }
}

/// The texts of the files under `uses`, and of those that they use, each once.
pub(super) fn used_by(yaml: &Yaml, catalog: &mut Catalog) -> Result<Vec<Arc<Source>>, Diagnostic> {
    let mut texts = Vec::new();
    add_used(yaml, catalog, &mut texts).map(|()| texts)
}

pub(super) fn add_used(
    yaml: &Yaml,
    catalog: &mut Catalog,
    texts: &mut Vec<Arc<Source>>,
) -> Result<(), Diagnostic> {
    for entry in yaml.items_of("uses") {
        let name = catalog.resolve_at(Kind::Functions, &entry.reference()?)?;
        for text in &catalog.shared(&name)?.texts {
            if !texts.iter().any(|known| Arc::ptr_eq(known, text)) {
                texts.push(text.clone());
            }
        }
    }
    Ok(())
}

pub(super) fn format_of(yaml: &Yaml) -> Result<Format, Diagnostic> {
    let version = yaml.get("format").map_or(Ok(1), |it| it.integer())?;
    Ok(if version == 1 { Format::One } else { Format::Two })
}

pub(super) fn rules_text(value: &Yaml, key: &str) -> Result<Arc<Source>, Diagnostic> {
    let explain =
        |error: Diagnostic| error.help(format!("write `{key}: |`, and the {key} indented below"));
    value.text().map_err(explain).and_then(|_| value.source())
}
