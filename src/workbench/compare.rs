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
use crate::driver::{Compiler, Failure, Program, Request, read_program};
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

/// A pipeline, with any flags.
pub(crate) struct Variant {
    pub name: String,
    pub request: Request,
}

pub(crate) struct Comparison {
    pipelines: Vec<String>,
    /// For each program, its name and its figures under each pipeline.
    programs: Vec<(String, Vec<Figures>)>,
}

pub(crate) fn compare(
    bench: &mut Bench,
    files: &[PathBuf],
    variants: &[Variant],
    arguments: &[String],
) -> Result<Comparison, Failure> {
    let pipelines: &Vec<_> = &variants.iter().map(|it| it.name.clone()).collect();
    // A file that one variant names must not take the place of a pass in another.
    let mut benches: Vec<_> =
        variants.iter().map(|it| Bench { request: it.request.clone(), ..bench.afresh() }).collect();
    let (input, mut programs) = (World::of_program(String::new(), &[]).input, Vec::new());
    for file in files {
        let source = read_program(file)?;
        let world =
            World { input: input.clone(), ..World::of_program(source.name().into(), arguments) };
        let mut contenders = Vec::new();
        for own in &mut benches {
            contenders.push(Meanings::new(own.plans(file)?, own, world.clone())?);
            for warning in own.catalog.warnings.drain(..) {
                let is_new =
                    bench.catalog.warnings.iter().all(|it| it.to_string() != warning.to_string());
                bench.catalog.warnings.extend(is_new.then_some(warning));
            }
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
                let error = Diagnostic::error(message).note(difference(first, &behaviour));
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

pub(super) fn difference(old: &Behaviour, new: &Behaviour) -> String {
    let whole = super::diff::unified(&old.describe(), &new.describe());
    whole.lines().take(SHOWN_LINES).collect::<Vec<_>>().join("\n").trim_end().into()
}

/// The one in use, after that which it is built on.
pub(crate) fn usual_pipelines(bench: &mut Bench) -> Result<Vec<String>, Diagnostic> {
    let chosen = bench.plan(Path::new(""))?.name.clone();
    Ok(bench.catalog.pipeline(&chosen)?.root.clone().into_iter().chain([chosen]).collect())
}

/// Counting slows some meanings, which get a second run for the times. A command counts nothing,
/// so the last tree is run for that.
pub(super) fn measure(meanings: &Meanings, source: &Arc<Source>) -> Result<Measured, Failure> {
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
    let occasion = Occasion { purpose: Purpose::Measure, fuel, counts: true, source, moment: None };
    let interpreted = meanings.run_latest(compiler, occasion)?.filter(|it| !it.is_undecided());
    let counts = interpreted
        .into_iter()
        .flat_map(|it| it.costs)
        .map(|it| (it.name, Amount::Count(it.amount)));
    counted.figures.0 = counts.chain(std::mem::take(&mut counted.figures.0)).collect();
    Ok(())
}

pub(super) fn csv_cell(text: &str) -> String {
    if text.contains([',', '"', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into()
    }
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
        let line = |(name, pipeline, figures, _): (&String, &String, &Figures, _)| {
            let cells: Vec<_> = columns.iter().map(|key| figures.get(key).text()).collect();
            format!("{},{},{}\n", csv_cell(name), csv_cell(pipeline), cells.join(","))
        };
        let keys: Vec<_> = columns.iter().map(|key| csv_cell(key)).collect();
        format!("program,pipeline,{}\n", keys.join(","))
            + &self.runs().map(line).collect::<String>()
    }
}
