//! The files of snapshots, in the format of the crate insta: a YAML header between two lines of
//! dashes, and then the text.

use std::collections::BTreeMap;
use std::path::Path;

use super::take::Subject;
use crate::syntax::yaml::{Document, scalar};
use crate::syntax::{Diagnostic, Source, read_file, unify_line_ends};

/// What the `expression` of each of ours starts with.
const MARK: &str = "nanodrive: ";

pub(super) struct Stored {
    /// Its path from the folder. `None` in a file that something else has written.
    pub program: Option<String>,
    pub text: String,
}

/// As insta writes a name that has folders in it.
pub(super) fn stem(name: &str) -> String {
    name.replace(['/', '\\'], "__")
}

pub(super) fn name(program: &str, subject: &Subject) -> String {
    stem(&match subject {
        Subject::Form { pass, round: 1 } => format!("{program}@{pass}.snap"),
        Subject::Form { pass, round } => format!("{program}@{pass},{round}.snap"),
        Subject::Error => format!("{program}.error.snap"),
        Subject::Output => format!("{program}.output.snap"),
    })
}

pub(super) fn is_of(file: &str, program: &str) -> bool {
    file.strip_prefix(&stem(program)).is_some_and(|rest| {
        rest.starts_with('@') || [".error.snap", ".output.snap"].contains(&rest)
    })
}

/// Line ends and blanks at the end do not count, since editors and git may change them.
pub(super) fn normal(text: &str) -> String {
    unify_line_ends(text.trim_end().into())
}

pub(super) fn contents(program: &str, subject: &Subject, text: &str) -> String {
    format!(
        "---\nsource: {}\nexpression: {}\n---\n{text}\n",
        scalar(program),
        scalar(&format!("{MARK}{subject}"))
    )
}

/// By the name of the file.
pub(super) fn read_all(folder: &Path) -> Result<BTreeMap<String, Stored>, Diagnostic> {
    let unreadable =
        |error| Diagnostic::error(format!("cannot read {}: {error}", folder.display()));
    let entries = match folder.read_dir() {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(BTreeMap::new()),
        entries => entries.map_err(unreadable)?,
    };
    let mut all = BTreeMap::new();
    for entry in entries {
        let path = entry.map_err(unreadable)?.path();
        if let Some(name) =
            path.file_name().and_then(|it| it.to_str()).filter(|it| it.ends_with(".snap"))
        {
            all.insert(name.into(), parse(read_file(&path)?.text()));
        }
    }
    Ok(all)
}

fn parse(file: &str) -> Stored {
    let parts = file
        .strip_prefix("---\n")
        .and_then(|it| it.split_once("\n---\n").or(it.strip_suffix("\n---").map(|it| (it, ""))));
    let (header, text) = parts.unwrap_or(("", file));
    let program = Document::parse(Source::new("", header)).ok().and_then(|header| {
        let value = |key| header.root().text_of(key).ok().flatten();
        value("source").filter(|_| value("expression").is_some_and(|it| it.starts_with(MARK)))
    });
    Stored { program, text: normal(text) }
}
