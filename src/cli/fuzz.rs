//! `fuzz`: runs a campaign, and reports what it found and which rules it exercised.

use std::io::IsTerminal;
use std::path::Path;

use super::arguments::Fuzz;
use super::hunt::{accuse, present, unchecked_note};
use super::{Done, output};
use crate::driver::{Failure, Plan, read_program};
use crate::syntax::{Diagnostic, Symbol, count};
use crate::workbench::Bench;
use crate::workbench::fuzz::{self, Coverage, FUEL, Supply, Tally};
use crate::workbench::judge::{Judge, Symptom};
use crate::workbench::meaning::{Meanings, World};
use crate::workbench::reduce::{Goal, Reduced, reduce};

/// A counterexample of more nodes is worth looking at a few later findings for.
const SMALL_ENOUGH: usize = 25;
const MORE_FINDINGS: usize = 4;
/// No further one is reduced once reducing has taken this much work.
const MOST_NODES_COMPILED: usize = 3_000_000;

pub(super) fn fuzz(bench: &mut Bench, options: &Fuzz) -> Done {
    let meanings = meanings(bench, options)?;
    let (jobs, is_watched) = (
        options.jobs.unwrap_or(std::thread::available_parallelism().map_or(1, usize::from)),
        std::io::stderr().is_terminal(),
    );
    let progress = |done: u64| {
        if is_watched && done.is_multiple_of(16) {
            output::remark(&format!("\r{done} of {} programs", options.count));
        }
    };
    let supply = supply(bench, &meanings.plans.program, options)?;
    output::warn(&mut bench.catalog.warnings);
    let campaign = fuzz::fuzz(&meanings, &supply, 0..options.count, jobs, &progress)?;
    output::remark(&if is_watched { format!("\r{:40}\r", "") } else { String::new() });
    let (plan, tally) = (&meanings.plans.program, &campaign.tally);
    // What a generator writes always ends, so a pass after which it does not is suspect too.
    let endless = tally.endless.as_ref().filter(|_| campaign.all_end);
    if let Some(source) = campaign.finding.as_ref().or(endless) {
        output::remark(&format!(
            "found in {} of seed {}\n",
            source.name().trim_matches(['<', '>']),
            options.seed
        ));
        let mut judge = Judge::new(&meanings, FUEL);
        let verdict = judge.judge_source(campaign.step, source)?;
        let Some(fault) = verdict.fault() else {
            output::print(source.text())?;
            return accuse(&mut judge, verdict, |_| Ok(()));
        };
        let supply = Supply { focus: Some(fault.0), ..supply };
        let first = match reduce(&mut judge, campaign.step, source, Goal::Fault(fault)) {
            Ok(reduced) => reduced,
            Err(failure) => {
                output::show(&Diagnostic::warning(failure.diagnostic.message()));
                output::print(source.text())?;
                let verdict = judge.judge_source(campaign.step, source)?;
                return accuse(&mut judge, verdict, |_| Ok(()));
            }
        };
        let later = tally.programs..options.count;
        let smallest = improve(&mut judge, &supply, later, jobs, fault, first)?;
        return present(&mut judge, &smallest);
    }
    let coverage = Coverage::new(plan, tally);
    if coverage.is_brief() {
        let mut under_root = None;
        for idle in coverage.idle() {
            let other =
                under_root.get_or_insert_with(|| try_root_pipeline(bench, options, plan, jobs));
            let other = other.as_ref().filter(|it| it.tally.has_fired(idle.step, idle.id));
            output::show(&idle.warning(other.map(|it| &*it.pipeline)));
        }
    }
    let agreeing = tally.programs - tally.undecided - tally.refused - tally.undefined;
    warn_of_weak_programs(tally, options);
    let others = [
        (tally.undecided, "undecided"),
        (tally.undefined, "undefined"),
        (tally.refused, "refused by the compiler"),
    ]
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
        coverage.describe(),
        count(tally.programs as usize, "program"),
        unchecked_note(&own)
    ))?;
    if agreeing == 0 && tally.programs > 0 {
        return Err(Failure::program(Diagnostic::error("undecided: no program ran to its end")));
    }
    Ok(0)
}

fn supply(bench: &mut Bench, plan: &Plan, options: &Fuzz) -> Result<Supply, Failure> {
    let last = options.from.as_ref().map(|pass| plan.position(pass)).transpose()?;
    let samples =
        options.samples.iter().map(|file| read_program(file)).collect::<Result<_, _>>()?;
    let generators = fuzz::generators(bench, plan)?;
    Ok(Supply { seed: options.seed, step: last.map(|it| it + 1), samples, generators, focus: None })
}

fn warn_of_weak_programs(tally: &Tally, options: &Fuzz) {
    let weak = [
        (tally.refused, "were refused by the compiler"),
        (tally.undefined, "were undefined"),
        (tally.silent, "printed nothing"),
    ];
    let all: u64 = weak.iter().map(|(number, _)| number).sum();
    if 2 * all > tally.programs {
        let parts: Vec<_> = weak
            .iter()
            .filter(|(number, _)| *number > 0)
            .map(|(number, what)| format!("{number} {what}"))
            .collect();
        let warning =
            Diagnostic::warning(format!("most programs tested little: {}", parts.join(", and ")));
        output::show(&match options.samples.is_empty() {
            true => warning.help("name some sample programs, or give the language a `generator`"),
            false => warning,
        });
    }
}

fn meanings(bench: &mut Bench, options: &Fuzz) -> Result<Meanings, Diagnostic> {
    let of_sample = options.samples.first().and_then(|it| it.extension()?.to_str());
    let file =
        format!("program.{}", options.extension.as_deref().or(of_sample).unwrap_or_default());
    let mut plans = bench.plans(Path::new(&file))?;
    // With the library left alone, a counterexample shows all the code that matters.
    let (with, order) =
        (std::mem::take(&mut bench.request.with), std::mem::take(&mut bench.request.order));
    plans.library = bench.plans(Path::new(&file)).map_or(plans.library, |it| it.library);
    (bench.request.with, bench.request.order) = (with, order);
    Meanings::new(plans, bench, World::empty())
}

/// A reduction can get stuck, where that of a later program with the same fault does not.
fn improve(
    judge: &mut Judge,
    supply: &Supply,
    mut numbers: std::ops::Range<u64>,
    jobs: usize,
    fault: (Symbol, Symptom),
    mut best: Reduced,
) -> Result<Reduced, Failure> {
    for _ in 0..MORE_FINDINGS {
        if best.nodes <= SMALL_ENOUGH || judge.nodes_compiled > MOST_NODES_COMPILED {
            break;
        }
        let campaign = fuzz::fuzz(judge.meanings, supply, numbers.clone(), jobs, &|_| ())?;
        let Some(source) = campaign.finding else { break };
        numbers.start = campaign.tally.programs;
        let other = reduce(judge, campaign.step, &source, Goal::Fault(fault));
        best = other.ok().filter(|it| it.nodes < best.nodes).unwrap_or(best);
    }
    Ok(best)
}

/// The same campaign under another pipeline.
struct Alternative {
    pipeline: String,
    tally: Tally,
}

/// Under the pipeline that this one is built on, fewer passes get to a form before the one of interest.
fn try_root_pipeline(
    bench: &mut Bench,
    options: &Fuzz,
    plan: &Plan,
    jobs: usize,
) -> Option<Alternative> {
    let pipeline = bench.catalog.pipeline(&plan.name).ok()?.root.clone()?;
    let own = bench.request.pipeline.replace(pipeline.clone());
    let root = meanings(bench, options);
    bench.request.pipeline = own;
    let is_of_use =
        |other: &Plan| fuzz::reported(plan).any(|step| other.position(step.name()).is_ok());
    let root = root.ok().filter(|it| is_of_use(&it.plans.program))?;
    let campaign = fuzz::fuzz(
        &root,
        &supply(bench, &root.plans.program, options).ok()?,
        0..options.count,
        jobs,
        &|_| (),
    )
    .ok()?;
    Some(Alternative { pipeline, tally: campaign.tally })
}
