//! `blame` and `reduce`: the commands that look for a wrong pass in one program.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;

use super::{Done, output};
use crate::driver::{Culprit, Failure, read_program};
use crate::syntax::{Diagnostic, Source, count, listing};
use crate::workbench::judge::{Judge, Verdict};
use crate::workbench::meaning::{Meanings, World};
use crate::workbench::reduce::{Goal, Reduced};
use crate::workbench::{Bench, blame, dump, reduce};

const BLAME_FUEL: u64 = 50_000_000;
const REDUCE_FUEL: u64 = 5_000_000;

/// The meanings for a file, its text, and the step that reads it.
pub(super) fn prepare(
    bench: &mut Bench,
    file: &Path,
    from: Option<&str>,
    args: &[String],
) -> Result<(Meanings, Arc<Source>, usize), Failure> {
    let source = read_program(file)?;
    let from = dump::origin(&source, from)?;
    let world = World::of_program(file.display().to_string(), args);
    let meanings = Meanings::new(bench.plans_for(file, from.as_deref())?, bench, world)?;
    let step = from.map(|pass| meanings.plans.program.position(&pass)).transpose()?;
    Ok((meanings, source, step.map_or(0, |step| step + 1)))
}

pub(super) fn blame(bench: &mut Bench, file: &Path, from: Option<&str>, args: &[String]) -> Done {
    let (meanings, source, step) = prepare(bench, file, from, args)?;
    let mut judge = Judge::new(&meanings, BLAME_FUEL);
    let verdict = judge.judge_source(step, &source)?;
    output::warn(&mut judge.compiler.workspace.warnings);
    match verdict {
        Verdict::Agrees { unchecked, .. } => output::print(&format!(
            "no pass changes what {} does\n{}",
            source.name(),
            unchecked_note(&unchecked)
        )),
        verdict => accuse(&mut judge, verdict, |text| output::print(text).map(drop)),
    }
}

/// Gives `show` what there is to say beyond the diagnostic.
pub(super) fn accuse(
    judge: &mut Judge,
    verdict: Verdict,
    show: impl Fn(&str) -> Result<(), Failure>,
) -> Done {
    match verdict {
        Verdict::Agrees { .. } => Ok(0),
        Verdict::Fails(failure) => Err(failure),
        Verdict::Undefined(why) => {
            Err(Failure::program(why.note("no pass is held to a program that is undefined")))
        }
        Verdict::Undecided { stages, is_first, reason, .. } => {
            let suspects = judge.labels(stages);
            let (first, pass) = (&suspects[0], &suspects[suspects.len() - 1]);
            let earlier = match suspects.len() {
                _ if is_first => String::new(),
                1 => ", though it finishes before that pass".into(),
                _ => format!(", though it finishes before `{first}`"),
            };
            show(&format!("undecided: after `{pass}` the program reaches a limit{earlier}\n"))?;
            let error = reason.reword(|it| format!("undecided: {it} after pass `{pass}`{earlier}"));
            let has_advice = error.notes().any(|it| it.contains("--fuel"));
            Err(Failure::program(if has_advice {
                error
            } else {
                error.help("allow more steps with `--fuel`")
            }))
        }
        Verdict::Differs(difference) => {
            let (error, text) = blame::explain(judge, &difference)?;
            output::show(&error);
            show(&text).map(|()| Culprit::Pass as u8)
        }
    }
}

/// The passes of a front end come before there is anything to compare with.
pub(super) fn unchecked_note(passes: &[String]) -> String {
    if passes.is_empty() {
        String::new()
    } else {
        format!(
            "not checked, for want of a form that can be run on both sides: {}\n",
            listing(passes, "and")
        )
    }
}

pub(super) fn reduce(
    bench: &mut Bench,
    file: &Path,
    from: Option<&str>,
    test: Option<&str>,
) -> Done {
    let (meanings, source, step) = prepare(bench, file, from, &[])?;
    let mut judge = Judge::new(&meanings, REDUCE_FUEL);
    let Some(test) = test else {
        return match judge.judge_source(step, &source)? {
            verdict if let Some(fault) = verdict.fault() => {
                let reduced = reduce::reduce(&mut judge, step, &source, Goal::Fault(fault))?;
                present(&mut judge, &reduced).map(|_| 0)
            }
            Verdict::Agrees { .. } => {
                let error = Diagnostic::error(format!(
                    "no pass goes wrong on {}, so there is nothing to keep",
                    source.name()
                ));
                Err(error
                    .help("add the pass with `--with`, or say what to keep with `--test`")
                    .into())
            }
            verdict => accuse(&mut judge, verdict, |_| Ok(())),
        };
    };
    let folder = tempfile::tempdir()
        .map_err(|error| Diagnostic::error(format!("cannot make a temporary folder: {error}")))?;
    let candidate = folder.path().join(file.file_name().unwrap_or("program".as_ref()));
    let accepts =
        |text: &str| std::fs::write(&candidate, text).is_ok() && run_test(test, &candidate);
    if !accepts(source.text()) {
        return Err(Diagnostic::error(format!(
            "the test does not exit with 0 on {} itself",
            source.name()
        ))
        .into());
    }
    let reduced = reduce::reduce(&mut judge, step, &source, Goal::Test(&|it| accepts(&it.text)))?;
    output::print(&reduced.text)
}

/// The file's path takes the place of `{}`, or else follows the command.
fn run_test(test: &str, file: &Path) -> bool {
    let line =
        if test.contains("{}") { test.replace("{}", "\"$1\"") } else { format!("{test} \"$1\"") };
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &line, "sh"])
        .arg(file)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    shell.status().is_ok_and(|status| status.success())
}

/// Prints a reduced program, and explains the fault in that.
pub(super) fn present(judge: &mut Judge, reduced: &Reduced) -> Done {
    // The heading moves the places in the text, so the program is judged once more below it.
    let verdict = judge.judge_source(reduced.step, &Source::new("<reduced>", &reduced.text))?;
    let suspects = judge.suspects(&verdict);
    let subject = match suspects.len() {
        0 => "A pass".into(),
        1 => format!("Pass {}", listing(suspects, "and")),
        _ => format!("One of the passes {}", listing(suspects, "and")),
    };
    let heading =
        format!("{subject} goes wrong on this program of {}.\n", count(reduced.nodes, "node"));
    let text = match &reduced.comment {
        Some(comment) => format!("{comment} {heading}{}", reduced.text),
        None => {
            output::remark(&heading);
            reduced.text.clone()
        }
    };
    let verdict = judge.judge_source(reduced.step, &Source::new("<reduced>", &text))?;
    let explained = accuse(judge, verdict, |text| {
        output::remark(text.split_once('\n').map_or(text, |(_, details)| details));
        Ok(())
    });
    explained.map(drop).unwrap_or_else(|failure| output::show(&failure.diagnostic));
    output::print(&text).map(|_| Culprit::Pass as u8)
}
