//! A file of functions that several passes use.

use std::sync::Arc;

use super::{Catalog, Kind};
use crate::rules::Format;
use crate::syntax::yaml::Yaml;
use crate::syntax::{Diagnostic, Source};

const KEYS: &[&str] = &["format", "name", "about", "from", "uses", "functions", "examples"];

/// It is checked anew in the languages of each pass that uses it, so only its text is kept.
pub(crate) struct Shared {
    /// Its own text, and then those of the files that it uses.
    texts: Vec<Arc<Source>>,
}

impl Shared {
    pub(super) fn declare(yaml: &Yaml, catalog: &mut Catalog) -> Result<Shared, Diagnostic> {
        yaml.allow_keys(KEYS)?;
        let functions = yaml.require("functions")?;
        require_format_2(yaml, &functions)?;
        let own = super::pass::rules_text(&functions, "functions")?;
        Ok(Shared { texts: [vec![own], used_by(yaml, catalog)?].concat() })
    }

    pub(super) fn texts(&self) -> &[Arc<Source>] {
        &self.texts
    }
}

/// The texts of the files under `uses`, and of those that they use, each once.
pub(super) fn used_by(yaml: &Yaml, catalog: &mut Catalog) -> Result<Vec<Arc<Source>>, Diagnostic> {
    let mut texts: Vec<Arc<Source>> = Vec::new();
    for entry in yaml.items_of("uses") {
        require_format_2(yaml, &yaml.require("uses")?)?;
        let name = catalog.resolve_at(Kind::Functions, &entry.reference()?)?;
        for text in &catalog.shared(&name)?.texts {
            if !texts.iter().any(|known| Arc::ptr_eq(known, text)) {
                texts.push(text.clone());
            }
        }
    }
    Ok(texts)
}

pub(super) fn format_of(yaml: &Yaml) -> Result<Format, Diagnostic> {
    let version = yaml.get("format").map_or(Ok(1), |it| it.integer())?;
    Ok(if version == 1 { Format::One } else { Format::Two })
}

pub(super) fn require_format_2(file: &Yaml, value: &Yaml) -> Result<(), Diagnostic> {
    match format_of(file)? {
        Format::One => Err(value
            .place
            .key()
            .error("this key needs format 2")
            .help("add `format: 2` at the top")),
        Format::Two => Ok(()),
    }
}
