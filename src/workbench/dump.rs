//! The version of a dump's format. A dump without a `;; format: N` line at its top has format 1.

use std::sync::Arc;

use crate::syntax::yaml::check_format;
use crate::syntax::{Diagnostic, Source};

pub(crate) fn check_version(dump: &Arc<Source>) -> Result<(), Diagnostic> {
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
