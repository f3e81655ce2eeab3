//! What an editor asks about a declaration: its errors, and the names that its rules can use.

mod vocabulary;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use self::vocabulary::{Entry, Sort, Vocabulary};
use super::check;
use crate::driver::{Catalog, Registry, is_path};
use crate::syntax::{Diagnostic, files_at, read_file};

/// A YAML file with none of these keys is taken to be for some other tool.
const TELLING_KEYS: [&str; 8] =
    ["from", "rules", "nonterminals", "opaque", "extends", "passes", "functions", "checker"];

/// What `check` says of a declaration, or of the passes that name a grammar.
pub(crate) fn diagnostics(registry: &Arc<Registry>, path: &Path) -> Vec<Diagnostic> {
    let mut all = Vec::new();
    for declaration in declarations(path) {
        let mut catalog = Catalog::new(registry.clone());
        catalog.needs_examples = true;
        all.extend(check::file(&mut catalog, &declaration).err());
        all.append(&mut catalog.warnings);
    }
    all.into_iter().flat_map(Diagnostic::each).collect()
}

fn declarations(path: &Path) -> Vec<PathBuf> {
    let has = |file: &Path, test: &dyn Fn(&str) -> bool| {
        read_file(file).is_ok_and(|it| it.text().lines().any(test))
    };
    if path.extension().is_none_or(|it| it != "pest") {
        let is_telling =
            |line: &str| line.split_once(':').is_some_and(|(key, _)| TELLING_KEYS.contains(&key));
        return Vec::from_iter(has(path, &is_telling).then(|| path.into()));
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_user = |file: &Path| {
        file.file_name().is_some_and(|it| is_path(&it.to_string_lossy()))
            && has(file, &|line| !line.starts_with('#') && line.contains(&*name))
    };
    path.parent().and_then(|it| files_at(it, &is_user).ok()).unwrap_or_default()
}
