//! `explore`: searches the orders, repetitions, omissions and options of a group for the best metric.
//!
//! It climbs from the pipeline as it is: each batch tries some changes to the best so far. Only the
//! seed decides which, so the result is the same on any number of cores.

mod candidate;
mod lab;
mod pairs;
mod render;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fastrand::Rng;
use indexmap::IndexMap;

use self::candidate::{Candidate, Change, Space};
use self::lab::{Lab, Mishap, Task};
use self::pairs::Pairs;
use super::Bench;
use super::programs::{self, Specimen};
use crate::driver::{Catalog, Failure, Plan};
use crate::syntax::{Diagnostic, listing};

const BATCH: usize = 6;
/// One program in so many is held back.
const HELD_BACK: usize = 4;
/// If so many changes in a row give nothing new, the space is taken to be used up.
const MOST_REPEATS: usize = 300;
const MOST_FINDINGS: usize = 5;

pub(crate) struct Expedition<'a> {
    pub paths: &'a [PathBuf],
    pub arguments: &'a [String],
    pub group: &'a str,
    pub metric: &'a str,
    pub tries: usize,
    pub seed: u64,
    pub jobs: usize,
    /// Takes the number of tries so far, and the best ratio.
    pub progress: &'a dyn Fn(usize, f64),
}

/// Each ratio is a geometric mean over programs, of the metric over that of the pipeline as it was.
pub(crate) struct Exploration {
    pub best: Arc<Plan>,
    /// Candidates that have changed what a program does.
    pub findings: Vec<Diagnostic>,
    metric: String,
    tries: Vec<Try>,
    /// The runs of the group in the best.
    order: Vec<String>,
    searched: Share,
    held_back: Share,
    /// For each pass of the best, the ratio without it over that with it.
    contributions: Vec<(String, Option<f64>)>,
    pairs: Pairs,
}

struct Try {
    order: Vec<String>,
    /// `None` if it has misbehaved.
    ratio: Option<f64>,
}

struct Share {
    programs: Vec<String>,
    ratio: Option<f64>,
}

struct Search<'a> {
    catalog: &'a Catalog,
    space: Space,
    lab: &'a Lab<'a>,
    /// The positions of the programs that it may see.
    searched: Vec<usize>,
    /// By order.
    scores: IndexMap<Vec<String>, Option<f64>>,
    findings: Vec<Diagnostic>,
}

#[derive(Clone)]
struct Scored {
    candidate: Candidate,
    plan: Arc<Plan>,
    ratio: f64,
}

pub(crate) fn explore(bench: &mut Bench, expedition: &Expedition) -> Result<Exploration, Failure> {
    let specimens = programs::gather(bench, expedition.paths, expedition.arguments)?;
    let start = bench.plan(&specimens[0].path)?;
    if let Some(other) = specimens
        .iter()
        .find(|it| it.meanings.plans.program.steps[0].name() != start.steps[0].name())
    {
        let both = listing([&specimens[0].name, &other.name], "and");
        return Err(Diagnostic::error(format!(
            "{both} have different front ends, and so cannot share a plan"
        ))
        .into());
    }
    let (space, mut random) =
        (Space::new(&start, expedition.group)?, Rng::with_seed(expedition.seed));
    let mut searched: Vec<_> = (0..specimens.len()).collect();
    random.shuffle(&mut searched);
    let mut held_back = searched.split_off(
        specimens.len()
            - if specimens.len() > 1 { (specimens.len() / HELD_BACK).max(1) } else { 0 },
    );
    [&mut searched, &mut held_back].into_iter().for_each(|it| it.sort_unstable());
    let catalog = &bench.catalog;
    lab::with(&specimens, expedition.metric, expedition.jobs, |lab| {
        let first = space.first();
        let scores = IndexMap::from([(space.order(&start), Some(1.0))]);
        let mut search = Search { catalog, space, lab, searched, scores, findings: vec![] };
        let first = Scored { candidate: first, plan: start, ratio: 1.0 };
        let best = search.climb(first.clone(), expedition, &mut random)?;
        let tries = search
            .scores
            .iter()
            .map(|(order, &ratio)| Try { order: order.clone(), ratio })
            .collect();
        let best = if best.ratio < 1.0 { search.prune(best)? } else { first };
        let contributions = search.contributions(&best)?;
        let pairs = pairs::find(catalog, &search.space, lab, &search.searched)?;
        let [searched, held_back] =
            [search.searched.clone(), held_back].map(|it| search.share(&best, &specimens, &it));
        let (order, metric) = (search.space.order(&best.plan), expedition.metric.into());
        Ok(Exploration {
            best: best.plan,
            metric,
            tries,
            order,
            searched: searched?,
            held_back: held_back?,
            contributions,
            pairs,
            findings: search.findings,
        })
    })
}

impl Exploration {
    /// The best, as a pipeline for a file at `path`.
    pub fn pipeline(&self, bench: &mut Bench, path: &Path) -> Result<String, Diagnostic> {
        bench.catalog.as_pipeline(&self.best, &bench.request, path)
    }
}

impl Search<'_> {
    fn climb(
        &mut self,
        mut best: Scored,
        expedition: &Expedition,
        random: &mut Rng,
    ) -> Result<Scored, Failure> {
        // A change that gained, but lost to another of its batch, may add to that one.
        let (mut promising, mut repeats) = (VecDeque::<Change>::new(), 0);
        while self.scores.len() <= expedition.tries && repeats < MOST_REPEATS {
            let mut batch = Vec::new();
            while batch.len() < BATCH
                && self.scores.len() <= expedition.tries
                && repeats < MOST_REPEATS
            {
                let change = promising
                    .pop_front()
                    .unwrap_or_else(|| self.space.any_change(&best.candidate, random));
                let planned = self.space.plan(self.catalog, &best.candidate.with(&change));
                match planned.filter(|(_, plan)| !self.scores.contains_key(&self.space.order(plan)))
                {
                    Some((candidate, plan)) => {
                        self.scores.insert(self.space.order(&plan), None);
                        batch.push((change, candidate, plan));
                        repeats = 0;
                    }
                    None => repeats += 1,
                }
            }
            let plans: Vec<_> = batch.iter().map(|(.., plan)| plan.clone()).collect();
            let mut gains = Vec::new();
            for ((change, candidate, plan), ratio) in batch.into_iter().zip(self.score(&plans)?) {
                // What gains nothing here may be needed elsewhere, so only a new order can tie.
                let is_kept = |ratio: &f64| {
                    *ratio < best.ratio || *ratio == best.ratio && change.only_moves()
                };
                gains.extend(
                    ratio.filter(is_kept).map(|ratio| (change, Scored { candidate, plan, ratio })),
                );
            }
            gains.sort_by(|(_, a), (_, b)| a.ratio.total_cmp(&b.ratio));
            promising.extend(
                gains
                    .iter()
                    .skip(1)
                    .filter(|(_, it)| it.ratio < best.ratio)
                    .map(|(change, _)| change.clone()),
            );
            best = gains.into_iter().next().map_or(best, |(_, it)| it);
            (expedition.progress)(self.scores.len() - 1, best.ratio);
        }
        Ok(best)
    }

    /// Drops each second run that later changes have made useless.
    fn prune(&mut self, mut best: Scored) -> Result<Scored, Failure> {
        for change in best.candidate.without_each_repetition() {
            let Some((candidate, plan)) =
                self.space.plan(self.catalog, &best.candidate.with(&change))
            else {
                continue;
            };
            let keeps_pass = candidate.passes() == best.candidate.passes();
            if keeps_pass
                && let Some(ratio) =
                    self.score(std::slice::from_ref(&plan))?[0].filter(|&it| it <= best.ratio)
            {
                best = Scored { candidate, plan, ratio };
            }
        }
        Ok(best)
    }

    /// There is none for a pass that cannot be left out.
    fn contributions(&mut self, best: &Scored) -> Result<Vec<(String, Option<f64>)>, Failure> {
        let mut all = Vec::new();
        for pass in best.candidate.passes() {
            let without = self.space.plan(self.catalog, &best.candidate.without(&pass));
            let ratio = without.map(|(_, plan)| self.score(&[plan])).transpose()?;
            all.push((pass, ratio.and_then(|it| Some(it[0]? / best.ratio))));
        }
        all.sort_by(|(_, a), (_, b)| b.unwrap_or(f64::MAX).total_cmp(&a.unwrap_or(f64::MAX)));
        Ok(all)
    }

    /// It is compiled afresh, as the file will be.
    fn share(
        &mut self,
        best: &Scored,
        specimens: &[Specimen],
        programs: &[usize],
    ) -> Result<Share, Failure> {
        let ratio =
            self.measure(std::slice::from_ref(&best.plan), programs, Task::MeasureAfresh)?[0];
        let programs: Vec<_> = programs.iter().map(|&it| specimens[it].name.clone()).collect();
        Ok(Share { ratio: ratio.filter(|_| !programs.is_empty()), programs })
    }

    fn score(&mut self, plans: &[Arc<Plan>]) -> Result<Vec<Option<f64>>, Failure> {
        let ratios = self.measure(plans, &self.searched.clone(), Task::Measure)?;
        self.scores.extend(plans.iter().map(|it| self.space.order(it)).zip(ratios.clone()));
        Ok(ratios)
    }

    fn measure(
        &mut self,
        plans: &[Arc<Plan>],
        programs: &[usize],
        task: Task,
    ) -> Result<Vec<Option<f64>>, Failure> {
        let mut ratios = Vec::new();
        for (plan, readings) in plans.iter().zip(self.lab.run(plans, programs, task)?) {
            let logarithms = readings
                .into_iter()
                .map(|it| it.map(|it| it.ratio.ln()))
                .sum::<Result<f64, Mishap>>();
            if let Err(Mishap { program, error }) = &logarithms
                && self.findings.len() < MOST_FINDINGS
            {
                let order = self.space.order(plan).join(", ");
                let finding =
                    error.clone().reword(|it| format!("a candidate goes wrong on {program}: {it}"));
                self.findings.push(finding.note(format!("its group is: {order}")));
            }
            ratios.push(logarithms.ok().map(|it| (it / programs.len().max(1) as f64).exp()));
        }
        Ok(ratios)
    }
}
