//! `fuzz`: runs a campaign, and reports what it found or which rules it has tested.

use std::io::IsTerminal;
use std::path::Path;

use super::arguments::Fuzz;
use super::hunt::{accuse, present, unchecked_note};
use super::{Done, output};
use crate::driver::{Culprit, Failure, Plan, read_program};
use crate::syntax::{Diagnostic, Symbol, count};
use crate::workbench::fuzz::{self, Coverage, FUEL, Finding, Supply, Tally};
use crate::workbench::judge::{Judge, Symptom};
use crate::workbench::meaning::{Meanings, World};
use crate::workbench::reduce::{Goal, Reduced, reduce};
use crate::workbench::{Bench, parallel};

/// The direct tests have about so many cases for each program that `--count` asks for.
const CASES_FOR_A_PROGRAM: u64 = 24;
const MOST_CASES: u64 = 400_000;
/// A counterexample of more nodes is worth looking at a few later findings for.
const SMALL_ENOUGH: usize = 25;
const MORE_FINDINGS: usize = 4;
/// No further one is reduced once reducing has taken this much work.
const MOST_NODES_COMPILED: usize = 3_000_000;

pub(super) fn fuzz(bench: &mut Bench, options: &Fuzz) -> Done {
    let meanings = meanings(bench, options)?;
    let (plan, mut tally) = (&meanings.plans.program, Tally::default());
    let supply = supply(bench, plan, options)?;
    output::warn(&mut bench.catalog.warnings);
    let cases = MOST_CASES.min(CASES_FOR_A_PROGRAM.saturating_mul(options.count)) as usize;
    let direct = match fuzz::examiner(bench, plan, &supply) {
        Some(examiner) => fuzz::examine(&meanings, &supply, &*examiner, cases, &mut tally)?,
        None => None,
    };
    // Where a direct test gives only a dump, a generated program may show the same.
    let mut finding = direct.clone().filter(|it| it.step == 0);
    if finding.is_none() {
        let supply = Supply {
            focus: direct.as_ref().map(|it| plan.steps[it.step].name().into()),
            ..supply.clone()
        };
        finding = with_progress(options.count, |progress| {
            fuzz::fuzz(&meanings, &supply, 0..options.count, &mut tally, progress)
        })?;
    }
    if let Some(finding) = finding {
        return show(&meanings, supply, &finding, options, tally.programs);
    }
    let (mut dump, suspects) = (direct, fuzz::suspects(bench, plan, &supply)?);
    for suspect in &suspects {
        dump = dump.map_or_else(|| fuzz::plant(&meanings, &supply, suspect), |it| Ok(Some(it)))?;
    }
    if let Some(dump) = dump {
        return show(&meanings, supply, &dump, options, options.count);
    }
    suspects.iter().for_each(|it| output::show(&it.warning));
    let is_complete = summarise(bench, plan, options, &tally)? && suspects.is_empty();
    Ok(if options.strict && !is_complete { Culprit::Program as u8 } else { 0 })
}

fn with_progress<T>(total: u64, work: impl FnOnce(&(dyn Fn(u64) + Sync)) -> T) -> T {
    let is_watched = std::io::stderr().is_terminal();
    let result = work(&|done| {
        if is_watched && done.is_multiple_of(16) {
            output::remark(&format!("\r{done} of {total} programs"));
        }
    });
    output::remark(&if is_watched { format!("\r{:40}\r", "") } else { String::new() });
    result
}

/// The programs from `next` on have not been tried.
fn show(meanings: &Meanings, supply: Supply, finding: &Finding, options: &Fuzz, next: u64) -> Done {
    let Finding { source, step, .. } = finding;
    output::remark(&format!(
        "found in {} of seed {}\n",
        source.name().trim_matches(['<', '>']),
        options.seed
    ));
    let mut judge = Judge::new(meanings, FUEL);
    let fault = judge.judge_source(*step, source)?.fault();
    let reduced = fault.map(|fault| {
        Ok::<_, Failure>((fault, reduce(&mut judge, *step, source, Goal::Fault(fault))?))
    });
    let Some(Ok((fault, first))) = reduced else {
        reduced
            .into_iter()
            .filter_map(Result::err)
            .for_each(|it| output::show(&Diagnostic::warning(it.diagnostic.message())));
        output::print(source.text())?;
        let verdict = judge.judge_source(*step, source)?;
        return accuse(&mut judge, verdict, |_| Ok(()));
    };
    let is_without_source = *step > supply.step.unwrap_or(0) && finding.is_direct;
    let smallest = improve(
        &mut judge,
        &Supply { focus: Some(fault.0), ..supply },
        next..options.count,
        fault,
        first,
    )?;
    if is_without_source && smallest.step > 0 {
        output::remark("no source was found that leads to this, so it is printed as a dump\n");
    }
    present(&mut judge, &smallest)
}

/// Whether each rule has been tested.
fn summarise(
    bench: &mut Bench,
    plan: &Plan,
    options: &Fuzz,
    tally: &Tally,
) -> Result<bool, Failure> {
    let start = plan.span(options.from.as_deref(), None)?.start;
    let (coverage, mut under_root) = (Coverage::new(plan, start, tally), None);
    for untested in coverage.untested().filter(|_| coverage.is_brief()) {
        let other = under_root.get_or_insert_with(|| try_root_pipeline(bench, options, plan));
        let other =
            other.as_ref().filter(|it| it.tally.count(untested.step, untested.id).tested > 0);
        output::show(&untested.warning(other.map(|it| &*it.pipeline)));
    }
    warn_of_weak_programs(tally, options);
    let agreeing = tally.programs - tally.undecided - tally.refused - tally.undefined;
    let others = [
        (tally.undecided, "undecided"),
        (tally.undefined, "undefined"),
        (tally.refused, "refused by the compiler"),
    ];
    let others: String = others
        .iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, what)| format!(", {number} {what}"))
        .collect();
    let is_own =
        |name: &&String| plan.steps.iter().any(|it| it.name() == *name && !it.pass().is_built_in);
    let own: Vec<_> = tally.unchecked.iter().filter(is_own).cloned().collect();
    let direct = match tally.cases {
        0 => String::new(),
        cases => format!("{} of the rules: all agree\n", count(cases as usize, "direct test")),
    };
    output::print(&format!(
        "{}{direct}{}: {agreeing} agree{others}\n{}{}",
        coverage.describe(),
        count(tally.programs as usize, "program"),
        unchecked_note(&own),
        coverage.list_untested(),
    ))?;
    if agreeing == 0 && tally.programs > 0 {
        return Err(Failure::program(Diagnostic::error("undecided: no program ran to its end")));
    }
    Ok(coverage.untested().next().is_none())
}

fn supply(bench: &mut Bench, plan: &Plan, options: &Fuzz) -> Result<Supply, Failure> {
    let last = options.from.as_ref().map(|pass| plan.position(pass)).transpose()?;
    let samples =
        options.samples.iter().map(|file| read_program(file)).collect::<Result<_, _>>()?;
    let (generators, jobs) = (fuzz::generators(bench, plan)?, parallel::jobs(options.jobs));
    Ok(Supply {
        seed: options.seed,
        step: last.map(|it| it + 1),
        samples,
        generators,
        focus: None,
        jobs,
    })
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
    fault: (Symbol, Symptom),
    mut best: Reduced,
) -> Result<Reduced, Failure> {
    for _ in 0..MORE_FINDINGS {
        if best.nodes <= SMALL_ENOUGH || judge.nodes_compiled > MOST_NODES_COMPILED {
            break;
        }
        let mut tally = Tally::default();
        let Some(Finding { source, step, .. }) =
            fuzz::fuzz(judge.meanings, supply, numbers.clone(), &mut tally, &|_| ())?
        else {
            break;
        };
        numbers.start = tally.programs;
        let other = reduce(judge, step, &source, Goal::Fault(fault));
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
fn try_root_pipeline(bench: &mut Bench, options: &Fuzz, plan: &Plan) -> Option<Alternative> {
    let pipeline = bench.catalog.pipeline(&plan.name).ok()?.root.clone()?;
    let own = bench.request.pipeline.replace(pipeline.clone());
    let root = meanings(bench, options);
    bench.request.pipeline = own;
    let is_of_use =
        |other: &Plan| fuzz::reported(plan).any(|step| other.position(step.name()).is_ok());
    let root = root.ok().filter(|it| is_of_use(&it.plans.program))?;
    let (supply, mut tally) = (supply(bench, &root.plans.program, options).ok()?, Tally::default());
    fuzz::fuzz(&root, &supply, 0..options.count, &mut tally, &|_| ()).ok()?;
    Some(Alternative { pipeline, tally })
}
