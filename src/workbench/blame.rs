//! Explains a difference in behaviour, down to the one rewrite if the pass has rules.

use super::judge::{Difference, Judge};
use super::meaning::{Behaviour, is_in};
use crate::driver::{Failure, Program, Stage, Step};
use crate::rules::{Firing, Rewriter};
use crate::syntax::{Diagnostic, listing};

const SHOWN_LINES: usize = 12;

/// A diagnostic with the places, and a text with the two behaviours and the rewrite.
pub(crate) fn explain(
    judge: &mut Judge,
    difference: &Difference,
) -> Result<(Diagnostic, String), Failure> {
    let (plan, stages) =
        (judge.compiler.plan.clone(), judge.compiler.history[difference.stages.clone()].to_vec());
    let suspects: Vec<_> = stages.iter().map(|stage| &plan.steps[stage.step]).collect();
    let labels = judge.labels(difference.stages.clone());
    let names = listing(&labels, "and");
    let subject = if labels.len() == 1 {
        format!("pass {names}")
    } else {
        format!("one of the passes {names}")
    };
    let mut error = Diagnostic::error(format!("{subject} changes what the program does"));
    let mut text =
        format!("{}\n{}", error.message(), contrast(&difference.before, &difference.after));
    let (&[step], [stage]) = (&suspects[..], &stages[..]) else {
        let language = &suspects[0].language.name;
        return Ok((
            error
                .note(format!("`{language}` cannot be run"))
                .help("give it a `meaning`, or an evaluator"),
            text,
        ));
    };
    if let Some((rules, firing)) =
        step.pass().rules().zip(find_rewrite(judge, step, stage, difference)?)
    {
        let tree = &judge.compiler.workspace.tree;
        error = rules.mark(
            error.at(tree.locate(firing.before), "the harm starts with the rewrite of this"),
            firing.rule,
            "by this rule",
        );
        text += &format!(
            "the rewrite of:\n{}into:\n{}",
            indented(&tree.print(firing.before), 0),
            indented(&tree.print(firing.after), 0)
        );
    } else {
        error = error.at(step.pass().place.of_key("name").locate(), "");
        if stage.input.items() == stage.output.items() {
            error = error.note(
                "it leaves the program as it is, and changes library code that the program calls",
            );
        }
    }
    Ok((error, text))
}

/// Halves the number of rewrites allowed until one is left that makes the difference.
fn find_rewrite(
    judge: &mut Judge,
    step: &Step,
    stage: &Stage,
    difference: &Difference,
) -> Result<Option<Firing>, Failure> {
    let Some(rules) = step.pass().rules() else { return Ok(None) };
    let (mut harmless, mut harmful, mut guilty) = (0, stage.firings.len() + 1, None);
    while harmful - harmless > 1 {
        let (allowance, workspace) = (harmless.midpoint(harmful), &mut judge.compiler.workspace);
        let mut rewriter = Rewriter::new(
            rules,
            &mut workspace.tree,
            step.member.options.iter().map(|it| it.1.clone()),
        );
        rewriter.allowance = allowance;
        let Ok(program) =
            rewriter.program(&mut workspace.tree, stage.input.items()).map(Program::Tree)
        else {
            return Ok(None);
        };
        let language = [&step.pass().from, &step.pass().to]
            .into_iter()
            .find(|it| is_in(workspace, it, &program));
        let Some(behaviour) =
            language.map(|it| judge.run(it, &program, difference.previous)).transpose()?.flatten()
        else {
            return Ok(None);
        };
        match difference.before.agrees_with(&behaviour) {
            Some(true) => harmless = allowance,
            _ => (harmful, guilty) = (allowance, rewriter.latest),
        }
    }
    Ok(guilty)
}

/// Both behaviours, from shortly before the first line in which they differ.
fn contrast(before: &Behaviour, after: &Behaviour) -> String {
    let (before, after) = (before.describe(), after.describe());
    let shared = before.lines().zip(after.lines()).take_while(|(a, b)| a == b).count();
    let skipped = shared.saturating_sub(SHOWN_LINES / 3);
    format!("before:\n{}after:\n{}", indented(&before, skipped), indented(&after, skipped))
}

fn indented(text: &str, skipped: usize) -> String {
    let mut lines: Vec<_> = text.lines().skip(skipped).take(SHOWN_LINES).collect();
    lines.splice(..0, (skipped > 0).then_some("..."));
    lines.extend((text.lines().count() > skipped + SHOWN_LINES).then_some("..."));
    lines.extend(text.is_empty().then_some("[no output]"));
    lines.iter().map(|line| format!("  {line:.400}\n")).collect()
}
