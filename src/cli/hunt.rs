//! `blame`, `reduce` and `fuzz`: the commands that look for a wrong pass.

use std::io::IsTerminal;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;

use super::arguments::Fuzz;
use super::{Done, output};
use crate::driver::{Culprit, Failure, Plan};
use crate::syntax::{Diagnostic, Source, count, listing, read_file};
use crate::vm::World;
use crate::workbench::fuzz::{self, Tally};
use crate::workbench::judge::{Judge, Verdict};
use crate::workbench::meaning::Meanings;
use crate::workbench::reduce::{Goal, Reduced};
use crate::workbench::{Bench, blame, dump, reduce};

const BLAME_FUEL: u64 = 50_000_000;
/// Generated programs are small, and a reduction may make many that never end.
const FUZZ_FUEL: u64 = 200_000;
const REDUCE_FUEL: u64 = 5_000_000;

/// The meanings for a file, its text, and the step that reads it.
fn prepare(
    bench: &mut Bench,
    file: &Path,
    from: Option<&str>,
    args: &[String],
    fuel: u64,
) -> Result<(Meanings, Arc<Source>, usize), Failure> {
    let world = World::sealed([&[file.display().to_string()], args].concat(), None);
    let meanings = Meanings::new(bench.session_for(file, from)?.plans, bench, world, fuel)?;
    let (source, step) =
        (read_file(file)?, from.map(|pass| meanings.plans[0].position(pass)).transpose()?);
    step.map(|_| dump::check_version(&source)).transpose()?;
    Ok((meanings, source, step.map_or(0, |step| step + 1)))
}

pub(super) fn blame(bench: &mut Bench, file: &Path, from: Option<&str>, args: &[String]) -> Done {
    let (meanings, source, step) = prepare(bench, file, from, args, BLAME_FUEL)?;
    let mut judge = Judge::new(&meanings);
    let verdict = judge.judge_source(step, &source)?;
    output::warn(&mut judge.compiler.workspace.warnings);
    match verdict {
        Verdict::Agrees { unchecked } => output::print(&format!(
            "no pass changes what {} does\n{}",
            source.name(),
            unchecked_note(&unchecked)
        )),
        verdict => accuse(&mut judge, verdict, |text| output::print(text).map(drop)),
    }
}

/// Gives `show` what there is to say beyond the diagnostic.
fn accuse(judge: &mut Judge, verdict: Verdict, show: impl Fn(&str) -> Result<(), Failure>) -> Done {
    match verdict {
        Verdict::Agrees { .. } => Ok(0),
        Verdict::Fails(failure) => Err(failure),
        Verdict::Undecided { pass, is_first, reason } => {
            let earlier = if is_first { "" } else { ", though it finishes before that pass" };
            show(&format!("undecided: after `{pass}` the program does not finish{earlier}\n"))?;
            Err(Failure::program(
                Diagnostic::error(format!("undecided: {reason}"))
                    .help("allow more steps with `--fuel`"),
            ))
        }
        Verdict::Differs(difference) => {
            let (error, text) = blame::explain(judge, &difference)?;
            output::show(&error);
            show(&text).map(|()| Culprit::Pass as u8)
        }
    }
}

/// The passes of a front end come before there is anything to compare with.
fn unchecked_note(passes: &[String]) -> String {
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
    let (meanings, source, step) = prepare(bench, file, from, &[], REDUCE_FUEL)?;
    let mut judge = Judge::new(&meanings);
    let Some(test) = test else {
        return match judge.judge_source(step, &source)? {
            verdict if verdict.fault().is_some() => {
                minimise(&mut judge, step, &source, verdict).map(|_| 0)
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
    output::print(&(resuming(&meanings.plans[0], &reduced) + &reduced.text))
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

/// A comment that says how to run a dump.
fn resuming(plan: &Plan, reduced: &Reduced) -> String {
    reduced.step.checked_sub(1).map_or(String::new(), |step| {
        format!(";; Run this with `--from {}`.\n", plan.steps[step].name())
    })
}

/// Prints the smallest program with the same fault, and explains the fault in that.
fn minimise(judge: &mut Judge, step: usize, source: &Arc<Source>, verdict: Verdict) -> Done {
    let Some(fault) = verdict.fault() else {
        output::print(source.text())?;
        return accuse(judge, verdict, |_| Ok(()));
    };
    let reduced = reduce::reduce(judge, step, source, Goal::Fault(fault))?;
    let heading = format!(
        ";; Pass `{}` goes wrong on this program of {}.\n",
        fault.0,
        count(reduced.nodes, "node")
    );
    let text = heading + &resuming(&judge.compiler.plan, &reduced) + &reduced.text;
    let verdict = judge.judge_source(reduced.step, &Source::new("<reduced>", &text))?;
    let explained = accuse(judge, verdict, |text| {
        output::remark(text.split_once('\n').map_or(text, |(_, details)| details));
        Ok(())
    });
    explained.map(drop).unwrap_or_else(|failure| output::show(&failure.diagnostic));
    output::print(&text).map(|_| Culprit::Pass as u8)
}

pub(super) fn fuzz(bench: &mut Bench, options: &Fuzz) -> Done {
    let file = format!("program.{}", options.extension);
    let mut plans = bench.session(Path::new(&file))?.plans;
    // With the library left alone, a counterexample shows all the code that matters.
    let (with, order) =
        (std::mem::take(&mut bench.request.with), std::mem::take(&mut bench.request.order));
    plans[1] = bench.session(Path::new(&file)).map_or(plans[1].clone(), |it| it.plans[1].clone());
    (bench.request.with, bench.request.order) = (with, order);
    let meanings = Meanings::new(plans, bench, World::sealed(vec![], Some(&[])), FUZZ_FUEL)?;
    let (jobs, is_watched) = (
        options.jobs.unwrap_or(std::thread::available_parallelism().map_or(1, usize::from)),
        std::io::stderr().is_terminal(),
    );
    let progress = |done: u64| {
        if is_watched && done.is_multiple_of(16) {
            output::remark(&format!("\r{done} of {} programs", options.count));
        }
    };
    let campaign = fuzz::fuzz(&meanings, options.seed, options.count, jobs, &progress)?;
    output::remark(&if is_watched { format!("\r{:40}\r", "") } else { String::new() });
    let (plan, tally) = (&meanings.plans[0], &campaign.tally);
    // Generated Scheme always ends, so a pass after which it does not is suspect too.
    let endless = tally.endless.as_ref().filter(|_| plan.position("expand").is_ok());
    if let Some(source) = campaign.finding.as_ref().or(endless) {
        output::remark(&format!(
            "{}found in {} of seed {}\n",
            firings(plan, tally),
            source.name().trim_matches(['<', '>']),
            options.seed
        ));
        let mut judge = Judge::new(&meanings);
        let verdict = judge.judge_source(campaign.step, source)?;
        return minimise(&mut judge, campaign.step, source, verdict);
    }
    warn_of_idle_rules(plan, tally);
    let agreeing = tally.programs - tally.undecided - tally.refused;
    let others = [(tally.undecided, "undecided"), (tally.refused, "refused by the compiler")]
        .into_iter()
        .filter(|it| it.0 > 0);
    let others: String = others.map(|(number, what)| format!(", {number} {what}")).collect();
    let own: Vec<_> = tally
        .unchecked
        .iter()
        .filter(|name| plan.steps.iter().any(|it| it.name() == *name && !it.pass().is_built_in))
        .cloned()
        .collect();
    output::print(&format!(
        "{}{}: {agreeing} agree{others}\n{}",
        firings(plan, tally),
        count(tally.programs as usize, "program"),
        unchecked_note(&own)
    ))
}

fn firings(plan: &Plan, tally: &Tally) -> String {
    let line = |step: &crate::driver::Step| {
        let rules = 0..step.pass().rules().map_or(0, |it| it.rules.len());
        let times: Vec<_> = rules
            .map(|rule| tally.firings.get(&(step.name().into(), rule)).unwrap_or(&0).to_string())
            .collect();
        format!(
            "`{}`: its {} fired {} times\n",
            step.name(),
            if times.len() == 1 { "rule" } else { "rules" },
            times.join(", ")
        )
    };
    fuzz::watched(plan).into_iter().map(line).collect()
}

fn warn_of_idle_rules(plan: &Plan, tally: &Tally) {
    for (name, rules) in
        fuzz::watched(plan).into_iter().filter_map(|step| Some((step.name(), step.pass().rules()?)))
    {
        for rule in
            (0..rules.rules.len()).filter(|&rule| !tally.firings.contains_key(&(name.into(), rule)))
        {
            output::show(&rules.mark(
                Diagnostic::warning(format!(
                    "a rule of pass `{name}` never fired, so it is untested"
                )),
                rule,
                "",
            ));
        }
    }
}
