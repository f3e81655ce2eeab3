//! `check` and `test`: load every declaration, and run the passes' examples.

use std::path::Path;

use super::Bench;
use crate::driver::{Catalog, Failure, Kind, try_example};
use crate::syntax::{Diagnostic, count};

/// Returns a summary, and all that is wrong.
pub(crate) fn declarations(bench: &mut Bench) -> Result<(String, Vec<Diagnostic>), Diagnostic> {
    bench.catalog.needs_examples = true;
    bench.catalog.open_request(&bench.request)?;
    let (mut errors, mut counts) = (Vec::<Diagnostic>::new(), Vec::new());
    for kind in [Kind::Language, Kind::Pass, Kind::Pipeline] {
        let names = bench.catalog.names(kind);
        counts.push(count(names.len(), kind.noun()));
        errors.extend(names.iter().filter_map(|name| load(&mut bench.catalog, kind, name).err()));
    }
    errors.extend(bench.plan(Path::new("")).err());
    // A wrong language is reported again by each pass that uses it.
    let mut seen = rustc_hash::FxHashSet::default();
    errors.retain(|error| seen.insert(error.to_string()));
    Ok((format!("checked {}, {} and {}\n", counts[0], counts[1], counts[2]), errors))
}

fn load(catalog: &mut Catalog, kind: Kind, name: &str) -> Result<(), Diagnostic> {
    match kind {
        Kind::Language => catalog.language(name).map(drop),
        Kind::Pass => catalog.pass(name).map(drop),
        Kind::Pipeline => catalog
            .plan(&crate::driver::Request { pipeline: Some(name.into()), ..Default::default() })
            .map(drop),
    }
}

/// Tries the passes that are named, by name or by file, or else all that are known.
pub(crate) fn examples(
    bench: &mut Bench,
    wanted: &[String],
) -> Result<(String, Vec<Failure>), Diagnostic> {
    let (files, names): (Vec<_>, Vec<_>) =
        wanted.iter().partition(|it| Path::new(it).exists() || crate::driver::is_path(it));
    bench.request.load.extend(files.into_iter().map(Into::into));
    bench.catalog.needs_examples = true;
    let opened = bench.catalog.open_request(&bench.request)?;
    let mut passes: Vec<_> =
        opened.into_iter().filter(|it| it.0 == Kind::Pass).map(|it| it.1).collect();
    for name in
        names.into_iter().chain(bench.request.with.iter().filter(|it| !crate::driver::is_path(it)))
    {
        passes.push(bench.catalog.resolve(Kind::Pass, name)?);
    }
    if passes.is_empty() {
        passes = bench.catalog.names(Kind::Pass);
    }
    passes.sort();
    passes.dedup();
    let (mut text, mut failures, mut total) = (String::new(), Vec::new(), 0);
    for name in &passes {
        let (pass, before) = (bench.catalog.pass(name)?, failures.len());
        if pass.runs_command() && !bench.catalog.is_named(name) && !wanted.contains(name) {
            text += &format!("skip   {name} (it runs a command, so name its file)\n");
            continue;
        }
        failures.extend(
            pass.examples
                .iter()
                .filter_map(|it| try_example(&bench.catalog.registry, &pass, it).err()),
        );
        total += pass.examples.len();
        let verdict = if failures.len() > before { "FAILED" } else { "ok" };
        text += &format!("{verdict:<6} {name} ({})\n", count(pass.examples.len(), "example"));
    }
    Ok((
        format!("{text}{} of {} passed\n", total - failures.len(), count(total, "example")),
        failures,
    ))
}
