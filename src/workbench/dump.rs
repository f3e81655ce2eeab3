//! The comments at the top of a dump. One without a `;; format: N` line has format 1.

use std::sync::Arc;

use super::Plans;
use crate::syntax::yaml::check_format;
use crate::syntax::{Diagnostic, Source};

const FROM: &str = ";; nanodrive --from ";

/// Source that is smaller than this may be in a later language by chance.
const FEWEST_NODES: usize = 5;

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

/// The first pass that could have printed a file which was taken for source.
pub(crate) fn likely_origin(plans: &Plans, file: &Arc<Source>) -> Option<String> {
    let (plan, mut compiler) = (&plans.program, plans.compiler());
    let is_readable = |&step: &usize| {
        let pass = plan.steps[step].pass();
        compiler.reset();
        pass.changes_language()
            && pass.to.productions().any(|it| it.tag.is_some())
            && compiler.read(step + 1, file.clone()).is_ok_and(|program| {
                program.items().iter().any(|&it| compiler.workspace.tree.size(it) >= FEWEST_NODES)
            })
    };
    let first = plan
        .first_to_read_trees(0..plan.steps.len())
        .filter(|_| plan.language_before(0).is_opaque)?;
    (first - 1..plan.steps.len()).find(is_readable).map(|step| plan.label(step))
}
