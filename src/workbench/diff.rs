//! Differences between texts: of a program across a pass, and of two languages.

use std::time::Duration;

use similar::TextDiff;

use crate::driver::Compiler;

/// Past this, a diff is still right, and only no longer the shortest.
const PATIENCE: Duration = Duration::from_secs(2);

pub(crate) fn unified(before: &str, after: &str) -> String {
    TextDiff::configure()
        .timeout(PATIENCE)
        .diff_lines(before, after)
        .unified_diff()
        .missing_newline_hint(false)
        .to_string()
}

/// What each pass has done to the program.
pub(crate) fn of_history(compiler: &Compiler) -> String {
    let tree = &compiler.workspace.tree;
    let mut before =
        compiler.history.first().map_or(String::new(), |stage| stage.input.print(tree));
    let describe = |stage: &crate::driver::Stage| {
        let name = compiler.plan.steps[stage.step].member.title();
        let is_untouched =
            !stage.input.items().is_empty() && stage.input.items() == stage.output.items();
        let after = if is_untouched { before.clone() } else { stage.output.print(tree) };
        match std::mem::replace(&mut before, after) {
            text if text == before => format!("=== {name}: unchanged\n"),
            text => format!("=== {name}\n{}", unified(&text, &before)),
        }
    };
    compiler.history.iter().map(describe).collect()
}

/// The lines that only one of two texts has.
pub(crate) fn changed_lines(before: &str, after: &str) -> String {
    TextDiff::from_lines(before, after)
        .unified_diff()
        .context_radius(usize::MAX / 4)
        .to_string()
        .lines()
        .skip(1)
        .map(|line| format!("{line}\n"))
        .collect()
}
