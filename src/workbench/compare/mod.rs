//! `compare`: runs programs under several pipelines, checks that they agree, and tabulates costs.

mod render;

use std::path::{Path, PathBuf};

pub(crate) use self::render::Format;
pub(super) use self::render::csv_cell;
use super::meaning::{Meanings, World};
use super::measure::{Figures, Measured, measure};
use super::{Behaviour, Bench};
use crate::driver::{Failure, Request, read_program};
use crate::syntax::Diagnostic;

const SHOWN_LINES: usize = 20;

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
        let is_instrumented = contenders.iter().any(|it| it.plans.program.adds_to_errors());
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
        if let Some(error) = expected.as_ref().and_then(|it| it.end.error()) {
            return Err(Failure::program(error.clone()));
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
