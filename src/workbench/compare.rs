//! `compare`: runs programs under several pipelines, checks that they agree, and tabulates costs.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use indexmap::IndexSet;
use serde_json::json;

use super::meaning::{Meanings, Occasion, Purpose, World};
use super::measure::{Amount, Figures, Measured, heading, timed};
use super::table::align;
use super::{Behaviour, Bench, End};
use crate::driver::{Failure, Program, read_program};
use crate::syntax::{Diagnostic, Source};

const SHOWN_LINES: usize = 20;
/// A program that was written to be timed may be far too long to interpret.
const COUNTING_FUEL: u64 = 50_000_000;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    Table,
    Json,
    Csv,
}

pub(crate) struct Comparison {
    pipelines: Vec<String>,
    /// For each program, its name and its figures under each pipeline.
    programs: Vec<(String, Vec<Figures>)>,
}

pub(crate) fn compare(
    bench: &mut Bench,
    files: &[PathBuf],
    pipelines: Vec<String>,
    arguments: &[String],
) -> Result<Comparison, Failure> {
    let pipelines = &if pipelines.is_empty() { usual_pipelines(bench)? } else { pipelines };
    let (input, mut programs) = (World::of_program(String::new(), &[]).input, Vec::new());
    for file in files {
        let source = read_program(file)?;
        let world =
            World { input: input.clone(), ..World::of_program(source.name().into(), arguments) };
        let mut contenders = Vec::new();
        for pipeline in pipelines {
            bench.request.pipeline = Some(pipeline.clone());
            contenders.push(Meanings::new(bench.plans(file)?, bench, world.clone())?);
        }
        // What an instrumenting pass reports need not be the same under each pipeline.
        let mut steps = contenders.iter().flat_map(|it| &it.plans.program.steps);
        let is_instrumented = steps.any(|step| step.pass().adds_to_errors);
        let (mut all, mut expected) = (Vec::new(), None::<Behaviour>);
        for (pipeline, meanings) in pipelines.iter().zip(&contenders) {
            let Measured { figures, behaviour } = measure(meanings, &source)?;
            all.push(figures);
            let Some(behaviour) = behaviour else { continue };
            let behaviour = if is_instrumented { behaviour.quiet() } else { behaviour };
            let first = expected.get_or_insert_with(|| behaviour.clone());
            if !first.looks_like(&behaviour) {
                let (name, base) = (source.name(), &pipelines[0]);
                let message = format!("{name} behaves differently under `{base}` and `{pipeline}`");
                let difference = super::diff::unified(&first.describe(), &behaviour.describe());
                let shown: Vec<_> = difference.lines().take(SHOWN_LINES).collect();
                let error = Diagnostic::error(message).note(shown.join("\n").trim_end());
                return Err(Failure::pass(error.help("find the pass with `nanodrive blame`")));
            }
        }
        if let Some(End::Failed(error) | End::Undefined(error) | End::Undecided(error)) =
            expected.map(|it| it.end)
        {
            return Err(Failure::program(error));
        }
        programs.push((source.name().to_owned(), all));
    }
    Ok(Comparison { pipelines: pipelines.to_vec(), programs })
}

/// The one in use, after that which it is built on.
fn usual_pipelines(bench: &mut Bench) -> Result<Vec<String>, Diagnostic> {
    let chosen = bench.plan(Path::new(""))?.name.clone();
    Ok(bench.catalog.pipeline(&chosen)?.root.clone().into_iter().chain([chosen]).collect())
}

/// Counting slows some meanings, which get a second run for the times. A command counts nothing,
/// so the last tree is run for that.
fn measure(meanings: &Meanings, source: &Arc<Source>) -> Result<Measured, Failure> {
    let once = |counts: bool| {
        let (mut compiler, start) = (meanings.plans.compiler(), Instant::now());
        compiler.compile(source.clone())?;
        let (fuel, source) = (meanings.limits.fuel, Some(source));
        let occasion = Occasion { purpose: Purpose::Measure, fuel, counts, source, moment: None };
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
        compiler.history.retain(|stage| matches!(stage.output, Program::Tree(_)));
        let (fuel, source) = (meanings.limits.fuel.or(Some(COUNTING_FUEL)), Some(source));
        let occasion =
            Occasion { purpose: Purpose::Measure, fuel, counts: true, source, moment: None };
        let interpreted =
            meanings.run_latest(&mut compiler, occasion)?.filter(|it| !it.is_undecided());
        let counts = interpreted
            .into_iter()
            .flat_map(|it| it.costs)
            .map(|it| (it.name, Amount::Count(it.amount)));
        counted.figures.0 = counts.chain(counted.figures.0).collect();
    }
    Ok(counted)
}

impl Comparison {
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Table => self.table(),
            Format::Json => self.json(),
            Format::Csv => self.csv(),
        }
    }

    /// Each program and pipeline, with its figures and those of the first pipeline.
    fn runs(&self) -> impl Iterator<Item = (&String, &String, &Figures, &Figures)> {
        self.programs.iter().flat_map(|(name, all)| {
            self.pipelines.iter().zip(all).map(move |(pipeline, it)| (name, pipeline, it, &all[0]))
        })
    }

    /// Counts first, and then times.
    fn columns(&self) -> IndexSet<&str> {
        let mut all: Vec<_> = self.runs().flat_map(|(_, _, figures, _)| &figures.0).collect();
        all.sort_by_key(|(_, amount)| matches!(amount, Amount::Time(_)));
        all.into_iter().map(|(key, _)| key.as_str()).collect()
    }

    /// The geometric mean of a pipeline's ratios, leaving out those that are zero or missing.
    fn mean(&self, pipeline: usize, key: &str) -> Option<f64> {
        let ratios = self.programs.iter().filter_map(|(_, all)| all[pipeline].ratio(&all[0], key));
        let logarithms: Vec<_> = ratios.filter(|&ratio| ratio > 0.0).map(f64::ln).collect();
        (!logarithms.is_empty())
            .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
    }

    fn table(&self) -> String {
        let columns = self.columns();
        let times = |ratio: Option<f64>| ratio.map_or("-".into(), |ratio| format!("{ratio:.2}x"));
        let line = |first: &str, second: &str, cell: &dyn Fn(&str) -> String| {
            [first.into(), second.into()]
                .into_iter()
                .chain(columns.iter().map(|it| cell(it)))
                .collect()
        };
        let mut rows: Vec<Vec<String>> = vec![line("program", "pipeline", &heading)];
        for (name, pipeline, figures, base) in self.runs() {
            rows.push(line(name, pipeline, &|key| {
                format!("{} {}", figures.get(key).text(), times(figures.ratio(base, key)))
            }));
        }
        for (index, pipeline) in
            self.pipelines.iter().enumerate().filter(|_| self.programs.len() > 1)
        {
            rows.push(line("geometric mean", pipeline, &|key| times(self.mean(index, key))));
        }
        align(&rows, 2)
    }

    fn json(&self) -> String {
        let columns = self.columns();
        let object = |value: &dyn Fn(&str) -> serde_json::Value| -> serde_json::Value {
            columns.iter().map(|&key| (key, value(key))).collect()
        };
        let run = |(name, pipeline, figures, base): (_, _, &Figures, _)| {
            let mut run = object(&|key| figures.get(key).json());
            run["program"] = json!(name);
            run["pipeline"] = json!(pipeline);
            run["ratios"] = object(&|key| json!(figures.ratio(base, key)));
            run
        };
        let mean = |(index, pipeline)| (pipeline, object(&|key| json!(self.mean(index, key))));
        let means: serde_json::Value = self.pipelines.iter().enumerate().map(mean).collect();
        let runs: Vec<_> = self.runs().map(run).collect();
        format!("{:#}\n", json!({ "runs": runs, "geometric_means": means }))
    }

    fn csv(&self) -> String {
        let columns = self.columns();
        let quoted = |text: &str| {
            if text.contains([',', '"', '\n']) {
                format!("\"{}\"", text.replace('"', "\"\""))
            } else {
                text.into()
            }
        };
        let line = |(name, pipeline, figures, _): (&String, &String, &Figures, _)| {
            let cells: Vec<_> = columns.iter().map(|key| figures.get(key).text()).collect();
            format!("{},{},{}\n", quoted(name), quoted(pipeline), cells.join(","))
        };
        let keys: Vec<_> = columns.iter().map(|key| quoted(key)).collect();
        format!("program,pipeline,{}\n", keys.join(","))
            + &self.runs().map(line).collect::<String>()
    }
}
