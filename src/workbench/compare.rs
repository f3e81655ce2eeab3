//! `compare`: runs programs under several pipelines, checks that they agree, and tabulates costs.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::json;

use super::table::align;
use super::{Bench, Session};
use crate::driver::{Failure, read_program};
use crate::syntax::{Diagnostic, Source};
use crate::vm::code::{Op, Verified};
use crate::vm::{Ending, Limits, Machine, World};

/// Each figure's heading, and its key in JSON and CSV. The last two are times.
const COLUMNS: [(&str, &str); 7] = [
    ("instructions", "instructions"),
    ("closures", "closures"),
    ("bytes allocated", "bytes_allocated"),
    ("code bytes", "code_bytes"),
    ("largest frame", "largest_frame"),
    ("compile ms", "compile_ms"),
    ("run ms", "run_ms"),
];
const COUNTS: usize = 5;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    Table,
    Json,
    Csv,
}

#[derive(Clone, Copy)]
pub(crate) struct Figures([f64; 7]);

impl Figures {
    /// The machine has to have counted. Code is the program's own, without the library's.
    pub fn new(
        machine: &Machine,
        module: &Verified,
        compile_time: Duration,
        run_time: Duration,
    ) -> Figures {
        let (instructions, closures) =
            machine.counts.as_ref().map_or((0, 0), |it| (it.instructions, it.of(Op::Closure)));
        let words: usize =
            module.procedures.iter().flat_map(|it| &it.code).map(|it| it.words()).sum();
        let frame = module.procedures.iter().map(|it| it.frame).max().unwrap_or(0);
        let [bytes, code, frame] =
            [machine.runtime.allocated_bytes(), words * 8, frame].map(|it| it as f64);
        let [compile, run] = [compile_time, run_time].map(|it| it.as_micros() as f64 / 1e3);
        Figures([instructions as f64, closures as f64, bytes, code, frame, compile, run])
    }

    pub fn list(&self) -> String {
        align(
            &(0..COLUMNS.len())
                .map(|it| vec![COLUMNS[it].0.to_owned(), self.text(it)])
                .collect::<Vec<_>>(),
            1,
        )
    }

    fn text(&self, column: usize) -> String {
        format!("{:.*}", if column < COUNTS { 0 } else { 3 }, self.0[column])
    }

    /// There is no ratio to or from zero, unless both are.
    fn ratio(&self, base: &Figures, column: usize) -> Option<f64> {
        let (own, base) = (self.0[column], base.0[column]);
        if own == base { Some(1.0) } else { (base > 0.0).then(|| own / base) }
    }

    fn json(
        values: impl Fn(usize) -> Option<f64>,
        are_counts: bool,
    ) -> serde_json::Map<String, serde_json::Value> {
        let value = |column| match values(column) {
            Some(count) if are_counts && column < COUNTS => json!(count as u64),
            other => json!(other),
        };
        COLUMNS.iter().enumerate().map(|(column, it)| (it.1.to_owned(), value(column))).collect()
    }
}

pub(crate) struct Comparison {
    pipelines: Vec<String>,
    /// For each program, its name and its figures under each pipeline.
    programs: Vec<(String, Vec<Figures>)>,
}

pub(crate) fn compare(
    bench: &mut Bench,
    files: &[PathBuf],
    pipelines: &[String],
) -> Result<Comparison, Failure> {
    let (world, mut programs) = (World::sealed(vec![], None), Vec::new());
    for file in files {
        let source = read_program(file)?;
        let (mut all, mut expected, mut is_instrumented) = (Vec::new(), None, false);
        for pipeline in pipelines {
            bench.request.pipeline = Some(pipeline.clone());
            is_instrumented |=
                bench.plan(file)?.steps.iter().any(|step| step.pass().adds_to_errors);
        }
        for pipeline in pipelines {
            bench.request.pipeline = Some(pipeline.clone());
            let (figures, outcome) = measure(bench, file, &source, &world, is_instrumented)?;
            let first = expected.get_or_insert_with(|| outcome.clone());
            if first.0 != outcome.0 {
                let message = format!(
                    "{} behaves differently under `{}` and `{pipeline}`",
                    source.name(),
                    pipelines[0]
                );
                let difference = super::diff::unified(&first.0, &outcome.0)
                    .lines()
                    .take(20)
                    .collect::<Vec<_>>()
                    .join("\n");
                return Err(Failure::pass(
                    Diagnostic::error(message)
                        .note(difference.trim_end())
                        .help("find the pass with `nanodrive blame`"),
                ));
            }
            all.push(figures);
        }
        if let Some((_, Some(failure))) = expected {
            return Err(failure);
        }
        programs.push((source.name().to_owned(), all));
    }
    Ok(Comparison { pipelines: pipelines.to_vec(), programs })
}

/// Runs twice, since counting slows the machine. Also gives all that the program did, and its error.
fn measure(
    bench: &mut Bench,
    file: &Path,
    source: &Arc<Source>,
    world: &World,
    is_instrumented: bool,
) -> Result<(Figures, (String, Option<Failure>)), Failure> {
    let mut run = |counts: bool| {
        let (mut session, start) = (bench.session(file)?, Instant::now());
        let module = session.compile_module(source.clone())?;
        let modules = session.with_library(module.clone())?;
        let compile_time = start.elapsed();
        let mut world = world.clone();
        world.arguments = vec![source.name().into()];
        let (mut machine, start) =
            (Session::machine(world, Limits { counts, ..bench.limits })?, Instant::now());
        let ending = session.run(&mut machine, &modules)?;
        let figures = Figures::new(&machine, &module, compile_time, start.elapsed());
        let last_line = match &ending {
            Ending::Crashed(crash) => format!("error: {}", crash.message),
            Ending::Exited(status @ 1..) => format!("exit status {status}"),
            _ => String::new(),
        };
        // What an instrumenting pass reports need not be the same under each pipeline.
        let world = &machine.runtime.world;
        let [standard_output, _] = world.streams();
        let output = if is_instrumented { &standard_output } else { &world.output };
        let behaviour = format!("{}\n{last_line}\n", String::from_utf8_lossy(output));
        Ok::<_, Failure>((figures, (behaviour, session.status(ending).err())))
    };
    // The timed run comes second, so that the first pipeline does not pay for a cold start.
    let ((mut figures, _), (timed, outcome)) = (run(true)?, run(false)?);
    figures.0[COUNTS..].copy_from_slice(&timed.0[COUNTS..]);
    Ok((figures, outcome))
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

    /// The geometric mean of a pipeline's ratios, leaving out those that are zero or missing.
    fn mean(&self, pipeline: usize, column: usize) -> Option<f64> {
        let ratios =
            self.programs.iter().filter_map(|(_, all)| all[pipeline].ratio(&all[0], column));
        let logarithms: Vec<_> = ratios.filter(|&ratio| ratio > 0.0).map(f64::ln).collect();
        (!logarithms.is_empty())
            .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
    }

    fn table(&self) -> String {
        let times = |ratio: Option<f64>| ratio.map_or("-".into(), |ratio| format!("{ratio:.2}x"));
        let line = |first: &str, second: &str, cell: &dyn Fn(usize) -> String| {
            [first.into(), second.into()].into_iter().chain((0..COLUMNS.len()).map(cell)).collect()
        };
        let mut rows: Vec<Vec<String>> =
            vec![line("program", "pipeline", &|column| COLUMNS[column].0.into())];
        for (name, pipeline, figures, base) in self.runs() {
            rows.push(line(name, pipeline, &|column| {
                format!("{} {}", figures.text(column), times(figures.ratio(base, column)))
            }));
        }
        for (index, pipeline) in
            self.pipelines.iter().enumerate().filter(|_| self.programs.len() > 1)
        {
            rows.push(line("geometric mean", pipeline, &|column| times(self.mean(index, column))));
        }
        align(&rows, 2)
    }

    fn json(&self) -> String {
        let run = |(name, pipeline, figures, base): (_, _, &Figures, _)| {
            let mut fields = Figures::json(|column| Some(figures.0[column]), true);
            let ratios = Figures::json(|column| figures.ratio(base, column), false);
            fields.extend(
                [
                    ("program", json!(name)),
                    ("pipeline", json!(pipeline)),
                    ("ratios", json!(ratios)),
                ]
                .map(|(key, it)| (key.into(), it)),
            );
            fields
        };
        let mean = |(index, pipeline): (_, &String)| {
            (pipeline.clone(), json!(Figures::json(|column| self.mean(index, column), false)))
        };
        let means: serde_json::Map<_, _> = self.pipelines.iter().enumerate().map(mean).collect();
        format!(
            "{:#}\n",
            json!({ "runs": self.runs().map(run).collect::<Vec<_>>(), "geometric_means": means })
        )
    }

    fn csv(&self) -> String {
        let quoted = |text: &str| {
            if text.contains([',', '"', '\n']) {
                format!("\"{}\"", text.replace('"', "\"\""))
            } else {
                text.into()
            }
        };
        let line = |(name, pipeline, figures, _): (&String, &String, &Figures, _)| {
            let cells: Vec<_> = (0..COLUMNS.len()).map(|column| figures.text(column)).collect();
            format!("{},{},{}\n", quoted(name), quoted(pipeline), cells.join(","))
        };
        format!("program,pipeline,{}\n", COLUMNS.map(|it| it.1).join(","))
            + &self.runs().map(line).collect::<String>()
    }
}
