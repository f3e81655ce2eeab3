//! Measures plans on programs, on several threads.
//!
//! A station keeps one program's compiler, which remembers what each pass has made of each form. So
//! plans share the work of their common start, and of whatever follows a pass that changes nothing.
//! Which station gets a plan does not depend on the number of threads.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Instant;

use rustc_hash::{FxHashMap, FxHasher};

use crate::driver::{Compiler, Culprit, Failure, Memo, Plan, Program, panics};
use crate::syntax::{Diagnostic, Source};
use crate::workbench::meaning::{Meanings, Occasion};
use crate::workbench::measure::{Amount, Measured, count_last_tree, measure, timed};
use crate::workbench::programs::Specimen;
use crate::workbench::stable::Stabiliser;
use crate::workbench::{Behaviour, compare, parallel};

/// With few programs, each has several stations, so that there is work for this many threads.
const FEWEST_STATIONS: usize = 6;
/// For the trees of all the stations together.
const MOST_BYTES: usize = 1 << 30;
/// A candidate that takes this many times the steps of the first is taken never to end.
const FUEL_FOR_EACH_COUNT: u64 = 100;
const LEAST_FUEL: u64 = 5_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Task {
    Measure,
    /// With nothing remembered.
    MeasureAfresh,
    /// Only compiles.
    Compile,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    /// The metric over that of the pipeline as it was.
    pub ratio: f64,
    /// Of the last form, with stable names.
    pub fingerprint: u64,
    /// Whether the last pass has changed it.
    pub is_changed: bool,
}

pub(super) struct Mishap {
    pub program: String,
    pub error: Diagnostic,
}

pub(super) struct Lab<'a> {
    specimens: &'a [Specimen],
    lanes: usize,
    /// For each station, the way to the thread that has it.
    stations: Vec<Sender<Job>>,
    results: Receiver<(usize, Result<Reading, Diagnostic>)>,
}

struct Job {
    number: usize,
    station: usize,
    plan: Arc<Plan>,
    task: Task,
}

/// What a program does under the pipeline as it was.
struct Baseline {
    source: Arc<Source>,
    /// `None` if it cannot be run.
    behaviour: Option<Behaviour>,
    amount: f64,
    /// The metric needs all that `compare` does.
    is_timed: bool,
    /// The last form is run by a command, which counts nothing.
    is_external: bool,
    fuel: u64,
    seconds: f64,
}

struct Station<'a> {
    specimen: &'a Specimen,
    baseline: &'a Baseline,
    metric: &'a str,
    most_bytes: usize,
    stabiliser: Stabiliser<'a>,
    compiler: Compiler,
    input: Option<Program>,
    /// By the fingerprint of the form that was run.
    amounts: FxHashMap<u64, f64>,
}

pub(super) fn with<T>(
    specimens: &[Specimen],
    metric: &str,
    jobs: usize,
    work: impl FnOnce(&Lab) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let baselines = parallel::map(specimens, jobs, |it| baseline(it, metric))?
        .into_iter()
        .collect::<Result<Vec<_>, _>>()?;
    let lanes = FEWEST_STATIONS.div_ceil(specimens.len());
    let count = lanes * specimens.len();
    // The slowest go first, each to the thread that has the least so far.
    let (mut order, mut loads, mut threads): (Vec<_>, _, _) =
        ((0..count).collect(), vec![0.0; jobs.min(count)], vec![0; count]);
    order.sort_by(|a, b| baselines[b / lanes].seconds.total_cmp(&baselines[a / lanes].seconds));
    for station in order {
        threads[station] =
            (0..loads.len()).min_by(|&a, &b| f64::total_cmp(&loads[a], &loads[b])).unwrap_or(0);
        loads[threads[station]] += baselines[station / lanes].seconds;
    }
    let (report, results) = channel();
    std::thread::scope(|scope| {
        let start = |_| {
            let (sender, jobs) = channel::<Job>();
            let (report, baselines) = (report.clone(), &baselines);
            scope.spawn(move || {
                let mut stations = BTreeMap::new();
                for Job { number, station, plan, task } in jobs {
                    let new = || {
                        Station::new(
                            &specimens[station / lanes],
                            &baselines[station / lanes],
                            metric,
                            MOST_BYTES / count,
                        )
                    };
                    let reading = panics::catch(|| {
                        stations.entry(station).or_insert_with(new).read(plan, task)
                    });
                    _ = report.send((
                        number,
                        reading.unwrap_or_else(|it| {
                            Err(Diagnostic::error(format!("internal error: {it}")))
                        }),
                    ));
                }
            });
            sender
        };
        let senders: Vec<_> = (0..loads.len()).map(start).collect();
        work(&Lab {
            specimens,
            lanes,
            stations: threads.iter().map(|&it| senders[it].clone()).collect(),
            results,
        })
    })
}

impl Lab<'_> {
    /// For each plan, a reading for each of some programs.
    pub fn run(
        &self,
        plans: &[Arc<Plan>],
        programs: &[usize],
        task: Task,
    ) -> Result<Vec<Vec<Result<Reading, Mishap>>>, Diagnostic> {
        let lost = || Diagnostic::error("internal error: a thread has ended");
        let jobs = plans.iter().enumerate().flat_map(|(position, plan)| {
            programs.iter().map(move |program| (plan, program * self.lanes + position % self.lanes))
        });
        for (number, (plan, station)) in jobs.enumerate() {
            self.stations[station]
                .send(Job { number, station, plan: plan.clone(), task })
                .map_err(|_| lost())?;
        }
        let results: Result<BTreeMap<_, _>, _> =
            (0..plans.len() * programs.len()).map(|_| self.results.recv()).collect();
        let mut results = results.map_err(|_| lost())?.into_values();
        let mut readings = || {
            let pairs = programs.iter().zip(&mut results);
            pairs
                .map(|(&program, it)| {
                    it.map_err(|error| Mishap {
                        program: self.specimens[program].name.clone(),
                        error,
                    })
                })
                .collect()
        };
        Ok(plans.iter().map(|_| readings()).collect())
    }
}

fn baseline(specimen: &Specimen, metric: &str) -> Result<Baseline, Failure> {
    let (source, start) = (specimen.source.clone()?, Instant::now());
    let Measured { figures, behaviour } = measure(&specimen.meanings, &source)?;
    if let Some(error) = behaviour.as_ref().and_then(|it| it.end.error()) {
        return Err(Failure::program(
            error
                .clone()
                .note(format!("{} has to run to its end before it can be measured", specimen.name)),
        ));
    }
    let Some(&amount) = figures.0.get(metric) else {
        let error = Diagnostic::unknown("metric", metric, figures.0.keys());
        return Err(error.note(format!("that is for {}", specimen.name)).into());
    };
    let counts = figures
        .0
        .values()
        .filter_map(|it| if let Amount::Count(count) = it { Some(*count) } else { None });
    Ok(Baseline {
        source,
        is_external: behaviour.as_ref().is_some_and(|it| it.is_external),
        behaviour,
        amount: amount.number(),
        is_timed: matches!(amount, Amount::Time(_)),
        fuel: counts.max().unwrap_or(0).saturating_mul(FUEL_FOR_EACH_COUNT).max(LEAST_FUEL),
        seconds: start.elapsed().as_secs_f64(),
    })
}

impl<'a> Station<'a> {
    fn new(
        specimen: &'a Specimen,
        baseline: &'a Baseline,
        metric: &'a str,
        most_bytes: usize,
    ) -> Self {
        let (plans, amounts) = (&specimen.meanings.plans, FxHashMap::default());
        let stabiliser = Stabiliser::new(&baseline.source, &plans.program);
        Station {
            specimen,
            baseline,
            metric,
            most_bytes,
            stabiliser,
            compiler: plans.compiler(),
            input: None,
            amounts,
        }
    }

    fn read(&mut self, plan: Arc<Plan>, task: Task) -> Result<Reading, Diagnostic> {
        let mut meanings = self.specimen.meanings.with_plan(plan);
        meanings.limits.fuel = meanings.limits.fuel.or(Some(self.baseline.fuel));
        let amount = match task {
            Task::Compile => return self.compile(&meanings).map_err(|it| it.diagnostic),
            Task::Measure if !self.baseline.is_timed => self.count(&meanings),
            _ => measure(&meanings, &self.baseline.source).and_then(|it| self.checked(it)),
        };
        // A count may well be zero.
        let floor = if self.baseline.is_timed { f64::MIN_POSITIVE } else { 1.0 };
        let ratio =
            amount.map_err(|it| it.diagnostic)?.max(floor) / self.baseline.amount.max(floor);
        Ok(Reading { ratio, ..Reading::default() })
    }

    fn compile(&mut self, meanings: &Meanings) -> Result<Reading, Failure> {
        if self.input.is_none() || self.compiler.workspace.tree.bytes() > self.most_bytes {
            self.compiler = meanings.plans.compiler();
            self.compiler.memo = Some(Memo::default());
            self.input = Some(self.compiler.read(0, self.baseline.source.clone())?);
        }
        let (compiler, plan) = (&mut self.compiler, meanings.plans.program.clone());
        compiler.history.clear();
        compiler.workspace.warnings.clear();
        compiler.plan = plan.clone();
        compiler.run(self.input.clone().unwrap_or(Program::Tree(vec![])), 0..plan.steps.len())?;
        let Some(last) = compiler.history.iter().rfind(|it| matches!(it.output, Program::Tree(_)))
        else {
            return Ok(Reading::default());
        };
        let (tree, mut hasher) = (&mut compiler.workspace.tree, FxHasher::default());
        let stable = self.stabiliser.rename(tree, last.output.items());
        tree.print_all(&stable).hash(&mut hasher);
        Ok(Reading {
            ratio: 1.0,
            fingerprint: hasher.finish(),
            is_changed: !last.input.is_like(&last.output, tree),
        })
    }

    fn count(&mut self, meanings: &Meanings) -> Result<f64, Failure> {
        let Reading { fingerprint, .. } = self.compile(meanings)?;
        // A run that links a library compiles that too, and takes the compiler over for it.
        let links = self
            .compiler
            .history
            .last()
            .is_some_and(|it| matches!(it.output, Program::Artifact(_)));
        if let Some(&amount) = self.amounts.get(&fingerprint).filter(|_| !links) {
            return Ok(amount);
        }
        let mut other = meanings.plans.compiler();
        other.history.extend(self.compiler.history.last().cloned());
        let (fuel, source) = (meanings.limits.fuel, Some(&self.baseline.source));
        let occasion = Occasion::measuring(fuel, true, source);
        let compiler = if links { &mut other } else { &mut self.compiler };
        let mut measured = timed(compiler, Instant::now(), |it| meanings.run_latest(it, occasion))?;
        if self.baseline.is_external && !measured.figures.0.contains_key(self.metric) {
            count_last_tree(meanings, compiler, &self.baseline.source, &mut measured)?;
        }
        let amount = self.checked(measured)?;
        self.amounts.insert(fingerprint, amount);
        Ok(amount)
    }

    fn checked(&self, Measured { figures, behaviour }: Measured) -> Result<f64, Failure> {
        let is_instrumented = self.specimen.meanings.plans.program.adds_to_errors();
        let seen = |it: &Behaviour| if is_instrumented { it.quiet() } else { it.clone() };
        match self.baseline.behaviour.as_ref().map(seen).zip(behaviour.as_ref().map(seen)) {
            Some((old, new)) if !old.looks_like(&new) || new.is_undecided() => {
                let error = Diagnostic::error("it behaves differently")
                    .note(compare::difference(&old, &new));
                Err(Failure {
                    culprit: Culprit::Pass,
                    ..error.help("find the pass with `nanodrive blame`").into()
                })
            }
            _ => Ok(figures.get(self.metric).number()),
        }
    }
}
