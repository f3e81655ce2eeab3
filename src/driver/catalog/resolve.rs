//! Finds declarations by name or path.
//!
//! A name means, in this order: a file that the user named; a built-in file; or `NAME.yaml` beside
//! the file that mentions it. In a file of format 2, the last two change places.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::{Catalog, File, shared};
use crate::driver::Kind;
use crate::rules::Format;
use crate::syntax::yaml::{Document, Named, Place};
use crate::syntax::{Diagnostic, files_at, read_file};

/// A line of each built-in pass, language and pipeline that format 1 did not have.
const NEWER_THAN_FORMAT_1: &str = "# A file of your own with this name comes first.\n";

/// Files may extend one another in a ring.
const MAX_ANCESTORS: usize = 32;

pub(crate) fn is_path(reference: &str) -> bool {
    is_yaml(Path::new(reference)) || reference.contains(std::path::is_separator)
}

pub(super) fn is_yaml(path: &Path) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("yaml") || it.eq_ignore_ascii_case("yml"))
}

/// The file that a reference from `folder` stands for, if it is not a known name.
pub(super) fn file_for(reference: &str, folder: &Path) -> Option<PathBuf> {
    if is_path(reference) {
        return Some(folder.join(reference));
    }
    let beside = ["yaml", "yml"].map(|extension| folder.join(format!("{reference}.{extension}")));
    beside.into_iter().find(|path| path.is_file())
}

/// The file with a name beside the one that mentions it.
pub(super) fn beside(reference: &Named) -> Option<Document> {
    Document::parse(read_file(&file_for(&reference.name, folder_of(&reference.place))?).ok()?).ok()
}

pub(super) fn folder_of(place: &Place) -> &Path {
    Path::new(place.source.name()).parent().unwrap_or(Path::new(""))
}

impl Catalog {
    /// Makes known the declaration in a file, or those in a folder and the folders under it.
    pub fn open(&mut self, path: &Path) -> Result<Vec<(Kind, String)>, Diagnostic> {
        self.open_files(&files_at(path, &is_yaml)?)
    }

    /// Gives what each file declares, in their order.
    pub(super) fn open_files(
        &mut self,
        paths: &[PathBuf],
    ) -> Result<Vec<(Kind, String)>, Diagnostic> {
        let documents = paths.iter().map(|path| Document::parse(read_file(path)?));
        let mut waiting: Vec<_> =
            documents.collect::<Result<Vec<_>, _>>()?.into_iter().enumerate().collect();
        let mut opened = BTreeMap::new();
        while !waiting.is_empty() {
            // A file that only extends another has to wait until that one is known.
            let is_clear = |(_, document): &(_, Document)| self.kind_of(document, None).is_some();
            let (index, document) = waiting.remove(waiting.iter().position(is_clear).unwrap_or(0));
            opened.insert(index, self.add(document, None)?);
        }
        Ok(opened.into_values().collect())
    }

    /// The name of what a command line refers to, by name or by path.
    pub fn resolve(&mut self, kind: Kind, reference: &str) -> Result<String, Diagnostic> {
        self.resolve_in(kind, reference, Path::new(""), false)
    }

    /// The name of what a declaration refers to.
    pub fn resolve_at(&mut self, kind: Kind, reference: &Named) -> Result<String, Diagnostic> {
        let folder = folder_of(&reference.place);
        self.resolve_in(kind, &reference.name, folder, self.yields(kind, reference)).map_err(
            |error| match error.place() {
                Some(_) => error,
                None => reference.place.mark(error),
            },
        )
    }

    /// Whether a file beside the one that has a reference comes before a built-in one. For a file of
    /// format 1, only the names that were built in then come first.
    pub(super) fn yields(&self, kind: Kind, reference: &Named) -> bool {
        let Some(File::BuiltIn(_, text)) = self.files.get(&(kind, reference.name.clone())) else {
            return false;
        };
        let is_in_format_2 = |file: &File| {
            matches!(file, File::User(it) if Arc::ptr_eq(&it.root().place.source, &reference.place.source)
                && shared::format_of(&it.root()).is_ok_and(|it| it == Format::Two))
        };
        let is_newer =
            matches!(kind, Kind::Functions | Kind::Fact) || text.contains(NEWER_THAN_FORMAT_1);
        !self.registry.holds(&reference.place.source)
            && (is_newer || self.files.values().any(is_in_format_2))
            && beside(reference)
                .is_some_and(|it| self.kind_of(&it, Some(kind)).is_none_or(|it| it == kind))
    }

    fn resolve_in(
        &mut self,
        kind: Kind,
        reference: &str,
        folder: &Path,
        yields: bool,
    ) -> Result<String, Diagnostic> {
        if !is_path(reference) && !yields && self.files.contains_key(&(kind, reference.into())) {
            return Ok(reference.into());
        }
        match file_for(reference, folder) {
            Some(path) => Ok(self.add(Document::parse(read_file(&path)?)?, Some(kind))?.1),
            None => Err(Diagnostic::unknown(kind.noun(), reference, self.names(kind))),
        }
    }

    /// A file whose keys do not tell is of the same kind as what it extends.
    fn kind_of(&self, document: &Document, expected: Option<Kind>) -> Option<Kind> {
        let mut ancestor: Option<Document> = None;
        for _ in 0..MAX_ANCESTORS {
            let root = ancestor.as_ref().unwrap_or(document).root();
            if let Some(kind) = Kind::of(&root) {
                return Some(kind);
            }
            let parent = root.get("extends")?.text().ok()?;
            let mut kinds = expected.into_iter().chain([Kind::Pipeline, Kind::Language]);
            let known = kinds.find(|&kind| self.files.contains_key(&(kind, parent.clone())));
            let file = file_for(&parent, folder_of(&root.place));
            // What is expected may still lie beside the file, under a name that another kind has.
            if known.is_some() && (expected.is_none() || known == expected || file.is_none()) {
                return known;
            }
            ancestor = Some(Document::parse(read_file(&file?).ok()?).ok()?);
        }
        None
    }

    pub(super) fn add(
        &mut self,
        document: Document,
        expected: Option<Kind>,
    ) -> Result<(Kind, String), Diagnostic> {
        let root = document.root();
        root.entries()?;
        let if_orphaned = root.get("extends").map(|_| Kind::Pipeline);
        let kind = match (self.kind_of(&document, expected), expected) {
            (Some(found), Some(wanted)) if found != wanted => {
                let message = format!(
                    "expected a {}, and this file declares a {}",
                    wanted.noun(),
                    found.noun()
                );
                return Err(root.place.error(message));
            }
            (found, wanted) => found.or(wanted).or(if_orphaned).ok_or_else(|| {
                root.place
                    .error("this file declares no pass, language or pipeline")
                    .help("a pass has `from`, a language `nonterminals`, and a pipeline `passes`")
            })?,
        };
        let name = root.require("name")?.name()?;
        let key = (kind, name.name);
        match self.files.get(&key) {
            Some(File::User(other))
                if other.root().place.source.text() == root.place.source.text() => {}
            Some(File::User(other)) => {
                let error =
                    name.place.error(format!("two files declare the {} `{}`", kind.noun(), key.1));
                return Err(error.at(other.root().require("name")?.place.locate(), "the other one"));
            }
            _ => {
                // The user's declaration hides the built-in one, which may be loaded already.
                match kind {
                    Kind::Language => _ = self.languages.remove(&key.1),
                    Kind::Pass => _ = self.passes.remove(&key.1),
                    Kind::Pipeline => _ = self.pipelines.remove(&key.1),
                    Kind::Functions => _ = self.shared.remove(&key.1),
                    Kind::Fact => _ = self.facts.remove(&key.1),
                }
                self.files.insert(key.clone(), File::User(Rc::new(document)));
            }
        }
        Ok(key)
    }
}
