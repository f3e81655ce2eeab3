//! The comments at the top of a dump. One without a `;; format: N` line has format 1.

use std::sync::Arc;

use crate::syntax::yaml::check_format;
use crate::syntax::{Diagnostic, Source};

const FROM: &str = ";; nanodrive --from ";

fn check_version(dump: &Arc<Source>) -> Result<(), Diagnostic> {
    let line = dump.text().lines().next().unwrap_or_default();
    let version = line
        .strip_prefix(';')
        .and_then(|it| it.trim_start_matches([';', ' ']).strip_prefix("format:"));
    match version.and_then(|it| it.trim().parse().ok()) {
        Some(version) => {
            check_format(version).map_err(|error| error.at(dump.locate(0..line.len()), ""))
        }
        None => Ok(()),
    }
}

/// The comment with which a dump says that a pass printed it.
pub(crate) fn heading(pass: &str) -> String {
    format!("{FROM}{pass}\n")
}

/// The pass that printed a file: the one given, or else the one in its heading. `None` for source.
pub(crate) fn origin(
    file: &Arc<Source>,
    given: Option<&str>,
) -> Result<Option<String>, Diagnostic> {
    let mut comments = file.text().lines().take_while(|line| line.starts_with(';'));
    let pass = given.or_else(|| comments.find_map(|line| line.strip_prefix(FROM)));
    pass.map(|pass| check_version(file).map(|()| pass.trim().into())).transpose()
}
