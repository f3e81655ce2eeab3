//! `fuzz`: judges generated programs until one shows a wrong pass.
//!
//! Program `n` depends on the seed and `n` alone, and the first that fails is the one reported. So
//! the result is the same on any number of cores.

mod coverage;
mod supplier;
mod trees;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

pub(crate) use coverage::{Coverage, reported};
use supplier::Supplier;
pub(crate) use supplier::generators;

use super::judge::{Judge, Verdict};
use super::meaning::Meanings;
use crate::driver::{Culprit, Plan, Step, panics};
use crate::rules::{ClauseId, Rule};
use crate::syntax::{Diagnostic, Source, Symbol};

/// Generated programs are small, and a reduction may make many that never end.
pub(crate) const FUEL: u64 = 200_000;

/// Where the programs come from.
pub(crate) struct Supply {
    pub seed: u64,
    /// The step that is to read them, if it is not the first that reads trees.
    pub step: Option<usize>,
    /// Programs to vary, as source.
    pub samples: Vec<Arc<Source>>,
    pub generators: Generators,
    /// The one pass to judge.
    pub focus: Option<Symbol>,
}

/// By language.
type Generators = BTreeMap<String, Arc<dyn super::Generator>>;

pub(crate) struct Campaign {
    /// The step that reads the programs.
    pub step: usize,
    /// A generator wrote the programs, so each of them ends.
    pub all_end: bool,
    pub tally: Tally,
    pub finding: Option<Arc<Source>>,
}

#[derive(Default)]
pub(crate) struct Tally {
    pub programs: u64,
    /// By pass and rule.
    pub firings: BTreeMap<(String, ClauseId), u64>,
    /// Programs that the compiler refused.
    pub refused: u64,
    pub undecided: u64,
    pub undefined: u64,
    /// Of those that agree, the ones that show nothing.
    pub silent: u64,
    /// The first program that finished before a pass and not after it.
    pub endless: Option<Arc<Source>>,
    pub unchecked: Vec<String>,
}

impl Tally {
    pub fn has_fired(&self, step: &Step, rule: ClauseId) -> bool {
        self.firings.contains_key(&(step.name().into(), rule))
    }
}

/// Gathers outcomes in the order of their programs, up to the first finding.
struct Collector {
    campaign: Campaign,
    early: BTreeMap<u64, Outcome>,
}

struct Outcome {
    source: Arc<Source>,
    verdict: Option<Verdict>,
    /// By pass and rule.
    firings: Vec<((String, ClauseId), u64)>,
}

/// The rule passes that the command line adds, or if there are none, all of them.
pub(crate) fn watched(plan: &Plan) -> Vec<&Step> {
    let all = || {
        plan.steps.iter().filter(|step| step.pass().rules().is_some() && step.restores.is_none())
    };
    let has_own = all().any(|step| !step.pass().is_built_in);
    all().filter(|step| !has_own || !step.pass().is_built_in).collect()
}

pub(crate) fn fuzz(
    meanings: &Meanings,
    supply: &Supply,
    numbers: Range<u64>,
    jobs: usize,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Campaign, Diagnostic> {
    let plan = &meanings.plans.program;
    let supplier = Supplier::new(meanings, supply)?;
    let step = supplier.step;
    let watched = watched(plan).into_iter().filter_map(|step| step.pass().rules());
    let outlines: Vec<Rule> = watched.flat_map(|rules| rules.outlines()).collect();
    let rules: Vec<&Rule> = outlines.iter().collect();
    let generate = |number: u64, rules: &[&Rule]| {
        supplier.program(number, rules).map(|text| Source::new(format!("<program {number}>"), text))
    };
    if supplier.is_barren() {
        let language = &plan.language_before(step).name;
        return Err(Diagnostic::error(format!("no program of `{language}` can be generated"))
            .note("each one that was tried has no end, or a variable that nothing binds"));
    }
    let (next, end) = (AtomicU64::new(numbers.start), AtomicU64::new(numbers.end));
    let collector = Mutex::new(Collector {
        campaign: Campaign {
            step,
            all_end: supplier.all_end(),
            tally: Tally { programs: numbers.start, ..Tally::default() },
            finding: None,
        },
        early: BTreeMap::new(),
    });
    let work = || {
        let mut judge = Judge::new(meanings, FUEL);
        judge.focus = supply.focus;
        while let number = next.fetch_add(1, Relaxed)
            && number < end.load(Relaxed)
        {
            let mut outcome = try_program(&mut judge, step, generate(number, &rules)?)?;
            // Not every instance of a pattern can be written as source.
            if outcome.verdict.is_none() {
                outcome = try_program(&mut judge, step, generate(number, &[])?)?;
            }
            if outcome.is_finding() {
                end.fetch_min(number, Relaxed);
            }
            if let Ok(mut collector) = collector.lock() {
                progress(collector.add(number, outcome));
            }
        }
        Ok::<_, Diagnostic>(())
    };
    std::thread::scope(|scope| {
        let workers: Vec<_> =
            (0..jobs.max(1)).map(|_| scope.spawn(|| panics::catch(work))).collect();
        workers.into_iter().flat_map(|worker| worker.join()).collect::<Result<Result<(), _>, _>>()
    })
    .map_err(|message| Diagnostic::error(format!("internal error: {message}")))??;
    Ok(collector.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner()).campaign)
}

fn try_program(judge: &mut Judge, step: usize, source: Arc<Source>) -> Result<Outcome, Diagnostic> {
    if source.text().trim().is_empty() {
        return Ok(Outcome { source, verdict: None, firings: vec![] });
    }
    let verdict = match judge.judge_source(step, &source) {
        Err(failure) if failure.culprit == Culprit::Setup => return Err(failure.diagnostic),
        verdict => verdict.ok(),
    };
    let name = |step: usize| judge.compiler.plan.steps[step].name().to_owned();
    let firings = judge.compiler.history.iter().flat_map(|stage| {
        let uses = stage.record.uses.iter().enumerate().filter(|(_, uses)| **uses > 0);
        uses.map(|(clause, &uses)| ((name(stage.step), ClauseId::new(clause)), uses as u64))
    });
    let firings = firings.collect();
    Ok(Outcome { source, verdict, firings })
}

impl Outcome {
    fn is_finding(&self) -> bool {
        matches!(self.verdict, Some(Verdict::Differs(_) | Verdict::Fails(_)))
    }
}

impl Collector {
    /// Returns how many programs are accounted for.
    fn add(&mut self, number: u64, outcome: Outcome) -> u64 {
        let Campaign { tally, finding, .. } = &mut self.campaign;
        self.early.insert(number, outcome);
        while finding.is_none()
            && let Some(outcome) = self.early.remove(&tally.programs)
        {
            tally.programs += 1;
            *finding = outcome.is_finding().then(|| outcome.source.clone());
            outcome
                .firings
                .into_iter()
                .for_each(|(rule, uses)| *tally.firings.entry(rule).or_default() += uses);
            match outcome.verdict {
                None => tally.refused += 1,
                Some(Verdict::Undecided { is_first, .. }) => {
                    tally.undecided += 1;
                    tally.endless = tally.endless.take().or((!is_first).then_some(outcome.source));
                }
                Some(Verdict::Agrees { unchecked, is_silent }) => {
                    tally.unchecked = unchecked;
                    tally.silent += u64::from(is_silent);
                }
                Some(Verdict::Undefined(_)) => tally.undefined += 1,
                Some(_) => {}
            }
        }
        tally.programs
    }
}
