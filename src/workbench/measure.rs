//! What compiling and running a program cost, for `compare` and `--stats`.

use std::sync::Arc;
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use serde_json::json;

use super::meaning::{Meanings, Occasion};
use super::table::align;
use super::{Behaviour, Cost};
use crate::driver::{Compiler, Failure, Program};
use crate::syntax::Source;

/// A program that was written to be timed may be far too long to interpret.
const COUNTING_FUEL: u64 = 50_000_000;

#[derive(Clone, Copy)]
pub(super) enum Amount {
    Count(u64),
    Time(Duration),
}

impl Amount {
    /// Times are in milliseconds.
    pub(super) fn number(self) -> f64 {
        match self {
            Amount::Count(count) => count as f64,
            Amount::Time(time) => time.as_micros() as f64 / 1e3,
        }
    }

    pub(super) fn text(self) -> String {
        match self {
            Amount::Count(count) => count.to_string(),
            Amount::Time(_) => format!("{:.3}", self.number()),
        }
    }

    pub(super) fn json(self) -> serde_json::Value {
        match self {
            Amount::Count(count) => json!(count),
            Amount::Time(_) => json!(self.number()),
        }
    }
}

/// What one run cost, by the keys that JSON and CSV have.
pub(crate) struct Figures(pub(super) IndexMap<String, Amount>);

impl Figures {
    pub fn new(costs: Vec<Cost>, compile_time: Duration, run_time: Option<Duration>) -> Figures {
        let counts = costs.into_iter().map(|it| (it.name, Amount::Count(it.amount)));
        let times = [("compile_ms", Some(compile_time)), ("run_ms", run_time)];
        let times =
            times.into_iter().filter_map(|(key, time)| Some((key.into(), Amount::Time(time?))));
        Figures(counts.chain(times).collect())
    }

    pub fn list(&self) -> String {
        align(&self.0.iter().map(|(key, it)| vec![heading(key), it.text()]).collect::<Vec<_>>(), 1)
    }

    /// A counter that a run never touched is zero.
    pub(super) fn get(&self, key: &str) -> Amount {
        self.0.get(key).copied().unwrap_or(Amount::Count(0))
    }

    /// There is no ratio to or from zero, unless both are.
    pub(super) fn ratio(&self, base: &Figures, key: &str) -> Option<f64> {
        let (own, base) = (self.get(key).number(), base.get(key).number());
        if own == base { Some(1.0) } else { (base > 0.0).then(|| own / base) }
    }
}

pub(super) fn heading(key: &str) -> String {
    key.replace('_', " ")
}

pub(crate) struct Measured {
    pub figures: Figures,
    /// `None` if no form of the program can be run.
    pub behaviour: Option<Behaviour>,
}

/// Times `run`, for a compiler that has done its work since `start`.
pub(crate) fn timed(
    compiler: &mut Compiler,
    start: Instant,
    run: impl FnOnce(&mut Compiler) -> Result<Option<Behaviour>, Failure>,
) -> Result<Measured, Failure> {
    let (compile_time, sizes, start) = (start.elapsed(), sizes(compiler), Instant::now());
    let behaviour = run(compiler)?;
    let preparation = behaviour.as_ref().map_or(Duration::ZERO, |it| it.preparation);
    let run_time = behaviour.as_ref().map(|_| start.elapsed().saturating_sub(preparation));
    let costs = behaviour.iter().flat_map(|it| it.costs.clone()).chain(sizes).collect();
    // The time of another program's build is not the compiler's.
    let is_external = behaviour.as_ref().is_some_and(|it| it.is_external);
    let compile_time = if is_external { compile_time } else { compile_time + preparation };
    Ok(Measured { figures: Figures::new(costs, compile_time, run_time), behaviour })
}

/// Of the last tree, and of the text if it ends as one. The meaning of anything else gives its size.
fn sizes(compiler: &Compiler) -> Vec<Cost> {
    let (tree, mut forms) =
        (&compiler.workspace.tree, compiler.history.iter().rev().map(|it| &it.output));
    let bytes = match forms.clone().next() {
        Some(Program::Tree(_)) => None,
        Some(text @ Program::Text(_)) => Some(text.print(tree).len()),
        _ => return vec![],
    };
    let last_tree = forms.find(|it| matches!(it, Program::Tree(_)));
    let nodes = last_tree.map(|it| it.items().iter().map(|&item| tree.size(item)).sum());
    let cost = |name: &str, amount: Option<usize>| {
        Some(Cost { name: name.into(), amount: amount? as u64 })
    };
    [cost("nodes", nodes), cost("text_bytes", bytes)].into_iter().flatten().collect()
}

/// Counting slows some meanings, which get a second run for the times. A command counts nothing,
/// so the last tree is run for that.
pub(super) fn measure(meanings: &Meanings, source: &Arc<Source>) -> Result<Measured, Failure> {
    let once = |counts: bool| {
        let (mut compiler, start) = (meanings.plans.compiler(), Instant::now());
        compiler.compile(source.clone())?;
        let (fuel, source) = (meanings.limits.fuel, Some(source));
        let occasion = Occasion::measuring(fuel, counts, source);
        timed(&mut compiler, start, |compiler| meanings.run_latest(compiler, occasion))
    };
    let mut counted = once(true)?;
    if counted.behaviour.as_ref().is_some_and(|it| it.is_slowed_by_counting) {
        let times = once(false)?.figures.0.into_iter();
        counted.figures.0.extend(times.filter(|(_, it)| matches!(it, Amount::Time(_))));
    }
    if counted.behaviour.as_ref().is_some_and(|it| it.is_external) {
        let mut compiler = meanings.plans.compiler();
        compiler.compile(source.clone())?;
        count_last_tree(meanings, &mut compiler, source, &mut counted)?;
    }
    Ok(counted)
}

pub(super) fn count_last_tree(
    meanings: &Meanings,
    compiler: &mut Compiler,
    source: &Arc<Source>,
    counted: &mut Measured,
) -> Result<(), Failure> {
    compiler.history.retain(|stage| matches!(stage.output, Program::Tree(_)));
    let (fuel, source) = (meanings.limits.fuel.or(Some(COUNTING_FUEL)), Some(source));
    let occasion = Occasion::measuring(fuel, true, source);
    let interpreted = meanings.run_latest(compiler, occasion)?.filter(|it| !it.is_undecided());
    let counts = interpreted
        .into_iter()
        .flat_map(|it| it.costs)
        .map(|it| (it.name, Amount::Count(it.amount)));
    counted.figures.0 = counts.chain(std::mem::take(&mut counted.figures.0)).collect();
    Ok(())
}
