//! Writes a file whole or not at all, and never in the place of an input.

use super::Done;
use crate::driver::{Failure, Kind};
use crate::syntax::{Desk, Diagnostic, canonical};
use crate::workbench::Bench;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub(super) fn save(path: &Path, contents: &[u8]) -> Done {
    replace(path, contents).map(|()| 0).map_err(|error| cannot_write(path, error))
}

pub(super) fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A device or a pipe has no contents to lose, and must not be replaced.
    if old.as_ref().is_some_and(|it| !it.is_file()) {
        return fs::write(path, contents);
    }
    // A link is followed even if what it leads to is not there yet.
    let follow = |it: &PathBuf| Some(it.with_file_name(".").join(it.read_link().ok()?));
    let links = std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS);
    let path = links.last().unwrap_or(path.into());
    let mut draft = tempfile::Builder::new()
        .make_in(path.with_file_name("."), |it| fs::File::create_new(it))?;
    draft.write_all(contents)?;
    old.map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(Into::into)
}

pub(super) fn cannot_write(path: &Path, error: io::Error) -> Failure {
    Failure::program(Diagnostic::error(format!("cannot write {}: {error}", path.display())))
}

/// Refuses to replace a file that the command has read.
pub(super) fn spare_inputs(desk: &Desk, target: &Path) -> Result<(), Diagnostic> {
    let target = canonical(target);
    match desk.read.iter().find(|it| canonical(it) == target) {
        Some(input) => Err(Diagnostic::error(format!(
            "the output would replace {}, which is an input",
            input.display()
        ))),
        None => Ok(()),
    }
}

pub(super) fn spare_all_but_pipelines(bench: &Bench, target: &Path) -> Result<(), Diagnostic> {
    let has_contents = target.metadata().is_ok_and(|it| it.is_file() && it.len() > 0);
    match has_contents
        && !matches!(bench.catalog.afresh().open(target).as_deref(), Ok([(Kind::Pipeline, _)]))
    {
        true => Err(Diagnostic::error(format!(
            "the output would replace {}, which is no pipeline",
            target.display()
        ))),
        false => Ok(()),
    }
}
