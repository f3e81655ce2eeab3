//! `fuzz`: tests each rule directly, and then judges generated programs, until one shows a wrong pass.
//!
//! Program `n` depends on the seed, on `n` and on the batches before its own, and the first that
//! fails is the one reported. So the result is the same on any number of cores.

mod campaign;
mod corpus;
mod coverage;
mod direct;
mod supplier;
mod suspects;
mod tally;
mod trees;

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

pub(crate) use campaign::{Campaign, campaign, improve};
use corpus::Corpus;
pub(crate) use coverage::{Coverage, reported};
pub(crate) use supplier::generators;
use supplier::{Recipe, Supplier};
pub(crate) use tally::Tally;
use tally::Uses;

use super::judge::{Judge, Verdict};
use super::meaning::Meanings;
use super::parallel;
use crate::driver::{Culprit, Plan, Step};
use crate::rules::Rule;
use crate::syntax::{Diagnostic, Source, Symbol};

/// Generated programs are small, and a reduction may make many that never end.
pub(crate) const FUEL: u64 = 200_000;
/// Programs are varied from those of earlier batches, of which the first have this many.
const SMALLEST_BATCH: u64 = 100;

/// If this many of the first programs all reach a limit, the meaning itself is likely to loop.
const MOST_ENDLESS: u64 = 20;

/// Where the programs come from.
#[derive(Clone)]
pub(crate) struct Supply {
    pub seed: u64,
    /// The step that is to read them, if it is not the first that reads trees.
    pub step: Option<usize>,
    /// Programs to vary, as source.
    pub samples: Vec<Arc<Source>>,
    pub generators: Generators,
    /// The one pass to judge.
    pub focus: Option<Symbol>,
    pub jobs: usize,
}

/// By language.
type Generators = BTreeMap<String, Arc<dyn super::Generator>>;

/// A program on which a pass goes wrong.
#[derive(Clone)]
pub(crate) struct Finding {
    pub source: Arc<Source>,
    /// The step that reads it.
    pub step: usize,
    /// It was built around an instance of a rule.
    pub is_direct: bool,
}

struct Outcome {
    recipe: Recipe,
    source: Arc<Source>,
    verdict: Option<Verdict>,
    uses: Uses,
}

/// The rule passes that the command line adds, or if there are none, all of them.
pub(crate) fn watched(plan: &Plan) -> Vec<&Step> {
    let all = || {
        plan.steps.iter().filter(|step| step.pass().rules().is_some() && step.restores.is_none())
    };
    let has_own = all().any(|step| !step.pass().is_built_in);
    all().filter(|step| !has_own || !step.pass().is_built_in).collect()
}

/// Adds to a tally, up to the first finding.
pub(crate) fn fuzz(
    meanings: &Meanings,
    supply: &Supply,
    numbers: Range<u64>,
    tally: &mut Tally,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Option<Finding>, Diagnostic> {
    let (plan, supplier) = (&meanings.plans.program, Supplier::new(meanings, supply)?);
    let step = supplier.step;
    let outlines: Vec<Rule> = watched(plan)
        .iter()
        .flat_map(|it| it.pass().rules())
        .flat_map(|it| it.outlines())
        .collect();
    let rules: Vec<&Rule> = outlines.iter().collect();
    if supplier.is_barren() {
        let language = &plan.language_before(step).name;
        return Err(Diagnostic::error(format!("no program of `{language}` can be generated"))
            .note("each one that was tried has no end, or a variable that nothing binds"));
    }
    let has_functions = |it: &&Step| {
        !it.pass().is_built_in && it.pass().rules().is_some_and(|it| it.has_functions())
    };
    let is_steered = watched(plan).iter().any(has_functions);
    let (mut corpus, mut finding, mut endless) = (Corpus::default(), None, None);
    tally.programs = numbers.start;
    while tally.programs < numbers.end && finding.is_none() {
        let length = if is_steered { SMALLEST_BATCH.max(tally.programs / 8) } else { u64::MAX };
        let (batch, earlier) = (
            tally.programs..numbers.end.min(tally.programs.saturating_add(length)),
            corpus.clone(),
        );
        let worker = || {
            let (mut judge, supplier, rules, earlier) =
                (judge(meanings, supply), &supplier, &rules, &earlier);
            move |number| {
                let recipe = supplier.recipe(number, earlier);
                let outcome = try_program(&mut judge, supplier, number, recipe, rules)?;
                // Not every instance of a pattern can be written as source.
                match outcome.verdict {
                    None => try_program(
                        &mut judge,
                        supplier,
                        number,
                        supplier.recipe(number, &Corpus::default()),
                        &[],
                    ),
                    Some(_) => Ok(outcome),
                }
            }
        };
        let mut looping = None;
        parallel::in_order(
            batch,
            supply.jobs,
            worker,
            |Outcome { recipe, source, verdict, uses }| {
                let found = Some(Finding { source: source.clone(), step, is_direct: false });
                tally.add_program(verdict.as_ref(), &uses);
                progress(tally.programs);
                match verdict {
                    Some(Verdict::Differs(_) | Verdict::Fails(_)) => finding = found,
                    // What a generator writes always ends, so a pass after which it does not is suspect too.
                    Some(Verdict::Undecided { is_first: false, .. }) if supplier.all_end() => {
                        endless = endless.take().or(found)
                    }
                    Some(Verdict::Undecided { is_first: true, reason, .. })
                        if tally.undecided == MOST_ENDLESS && tally.programs == MOST_ENDLESS =>
                    {
                        looping = Some(reason);
                        return ControlFlow::Break(());
                    }
                    Some(Verdict::Agrees { .. }) if is_steered => corpus.add(recipe, source, &uses),
                    _ => {}
                }
                if finding.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
        )?;
        if let Some(reason) = looping {
            return Err(reason.note(format!(
                "none of the first {MOST_ENDLESS} programs ends, even before the passes"
            )));
        }
    }
    Ok(finding.or(endless))
}

/// One that keeps what [`Uses`] needs.
fn judge<'a>(meanings: &'a Meanings, supply: &Supply) -> Judge<'a> {
    let mut judge = Judge::new(meanings, FUEL);
    judge.focus = supply.focus;
    judge.traced = reported(&meanings.plans.program).map(|it| it.name().into()).collect();
    judge
}

fn try_program(
    judge: &mut Judge,
    supplier: &Supplier,
    number: u64,
    recipe: Recipe,
    rules: &[&Rule],
) -> Result<Outcome, Diagnostic> {
    let source = Source::new(format!("<program {number}>"), supplier.program(&recipe, rules)?);
    if source.text().trim().is_empty() {
        return Ok(Outcome { recipe, source, verdict: None, uses: Uses::default() });
    }
    let verdict = match judge.patiently(|it| it.judge_source(supplier.step, &source)) {
        Err(failure) if failure.culprit == Culprit::Setup => return Err(failure.diagnostic),
        verdict => verdict.ok(),
    };
    Ok(Outcome { uses: Uses::of(judge, verdict.as_ref()), recipe, source, verdict })
}
