//! What the rules of a file can name, found without checking them.

use std::path::Path;
use std::sync::Arc;

use super::Catalog;
use super::shared::add_used;
use crate::driver::Kind;
use crate::ir::Language;
use crate::syntax::yaml::Document;
use crate::syntax::{Diagnostic, Source, read_file};

#[derive(Default)]
pub(crate) struct Surroundings {
    pub languages: Vec<Arc<Language>>,
    /// Its own rules, and then those of the files that it uses.
    pub texts: Vec<Arc<Source>>,
}

impl Catalog {
    /// Whatever cannot be loaded is left out.
    pub fn surroundings(&mut self, path: &Path) -> Result<Surroundings, Diagnostic> {
        let (document, mut found) = (Document::parse(read_file(path)?)?, Surroundings::default());
        let root = document.root();
        if let Ok([(Kind::Language, name)]) = self.open(path).as_deref() {
            found.languages.extend(self.language(name));
        }
        for reference in ["from", "to", "language", "extends"]
            .into_iter()
            .filter_map(|it| root.get(it)?.reference().ok())
        {
            found.languages.extend(self.language_at(&reference));
        }
        let holders =
            ["meaning", "generator", "graph", "checker"].into_iter().filter_map(|it| root.get(it));
        for holder in [root.clone()].into_iter().chain(holders) {
            found.texts.extend(
                ["rules", "functions", "checker"]
                    .into_iter()
                    .filter_map(|it| holder.get(it)?.source().ok()),
            );
            _ = add_used(&holder, self, &mut found.texts);
        }
        Ok(found)
    }
}
