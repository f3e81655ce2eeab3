//! `fuzz`: runs a campaign, and reports what it found or which rules it has tested.

use std::path::Path;

use super::arguments::Fuzz;
use super::hunt::{accuse, present, unchecked_note};
use super::{Done, output};
use crate::driver::{Culprit, Failure, Plan, read_program};
use crate::syntax::{Diagnostic, count};
use crate::workbench::fuzz::{self, Campaign, Coverage, FUEL, Finding, Supply, Tally};
use crate::workbench::judge::Judge;
use crate::workbench::meaning::{Meanings, World};
use crate::workbench::reduce::{Goal, reduce};
use crate::workbench::{Bench, parallel};

pub(super) fn fuzz(bench: &mut Bench, options: &Fuzz) -> Done {
    let meanings = meanings(bench, options)?;
    let (plan, mut tally) = (&meanings.plans.program, Tally::default());
    let supply = supply(bench, plan, options)?;
    output::warn(&mut bench.catalog.warnings);
    let shown = output::Progress::new();
    let progress = |done: u64| {
        if done.is_multiple_of(16) {
            shown.report(&format!("{done} of {} programs", options.count));
        }
    };
    let outcome = fuzz::campaign(bench, &meanings, &supply, options.count, &mut tally, &progress);
    drop(shown);
    let suspects = match outcome? {
        Campaign::Found { finding, next } => {
            return show(&meanings, supply, &finding, options, next);
        }
        Campaign::Clean { suspects } => suspects,
    };
    let warnings: Vec<_> = suspects.into_iter().filter_map(|it| it.warning).collect();
    warnings.iter().for_each(output::show);
    let is_complete = summarise(bench, plan, options, &tally)? && warnings.is_empty();
    Ok(if options.strict && !is_complete { Culprit::Program as u8 } else { 0 })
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
    let smallest = fuzz::improve(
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
        let first = tally.first_undefined.iter();
        let warning = first
            .fold(warning, |warning, it| warning.note(format!("in the first undefined one: {it}")));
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
