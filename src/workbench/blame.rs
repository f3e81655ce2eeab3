//! Explains a difference in behaviour, down to the one rewrite if the pass has rules.

use super::Behaviour;
use super::culprit::{self, Culprit};
use super::judge::{Difference, Judge};
use crate::driver::Failure;
use crate::rules::{ClauseId, Rules};
use crate::syntax::{Diagnostic, count, listing};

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
    if difference.before.outgrown_by(&difference.after).is_some() {
        error = error.note("the program needs far more stack, as it does when a tail call is lost");
    }
    if difference.after.is_undecided() && !difference.before.is_undecided() {
        error = error.note("the program then runs into a limit, and may never end");
    }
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
    let culprit = culprit::find(judge, step, stage, difference)?;
    let tree = &judge.compiler.workspace.tree;
    match step.pass().rules().zip(culprit) {
        Some((rules, Culprit::Rewrite { firing, relied_on, likeliest })) => {
            error =
                error.at(tree.locate(firing.before), "the harm starts with the rewrite of this");
            error =
                rules.mark(error, firing.clause, &format!("by this {}", rules.noun(firing.clause)));
            error = relied_on
                .into_iter()
                .fold(error, |error, it| rules.mark(error, it, "which relies on this one"));
            error = with_guesses(error, rules, likeliest);
            let [before, after] =
                [firing.before, firing.after].map(|it| indented(&tree.print(it), 0));
            text += &format!("the rewrite of:\n{before}into:\n{after}");
        }
        Some((rules, Culprit::Likeliest(clauses))) => {
            error = with_guesses(error, rules, clauses);
        }
        None => {
            error = error.at(step.pass().place.of_key("name").locate(), "");
            if stage.input.items() == stage.output.items() {
                error = error.note("it leaves the program as it is, and changes library code that the program calls");
            }
        }
    }
    Ok((error, text))
}

fn with_guesses(mut error: Diagnostic, rules: &Rules, clauses: Vec<ClauseId>) -> Diagnostic {
    if clauses.is_empty() {
        return error;
    }
    for (position, clause) in clauses.into_iter().enumerate() {
        let doubt = if position == 0 { "perhaps" } else { "or" };
        error = rules.mark(error, clause, &format!("{doubt} by this {}", rules.noun(clause)));
    }
    error.note("this is a guess, from what applies in each variant of the program that goes wrong")
}

/// Both behaviours, from shortly before the first line in which they differ.
fn contrast(before: &Behaviour, after: &Behaviour) -> String {
    let depths = before
        .outgrown_by(after)
        .map(|it| it.map(|it| format!("[needs stack for {}]\n", count(it, "call"))));
    let [first, second] = depths.unwrap_or_default();
    let (before, after) = (before.describe() + &first, after.describe() + &second);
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
